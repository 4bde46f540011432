import { InputError } from '@spillway/ir';

/** A number, a name, or a list whose first item says what it does. */
export type Expression = bigint | string | readonly Expression[];

export interface Definition {
  readonly name: string;
  readonly parameters: readonly string[];
  readonly body: readonly Expression[];
}

/** The compiler recurses over expressions. */
const MAX_DEPTH = 200;

function readLists(text: string): Expression[] {
  const open: Expression[][] = [[]];
  for (const token of text.replace(/;.*/g, '').match(/[()]|[^\s()]+/g) ?? []) {
    if (token === ')' && open.length === 1) throw new InputError('a ")" closes nothing');
    if (open.length > MAX_DEPTH) throw new InputError(`lists are nested more than ${MAX_DEPTH} deep`);
    if (token === '(') {
      open.push([]);
    } else {
      const item = token === ')' ? open.pop()! : /^-?\d+$/.test(token) ? BigInt.asIntN(64, BigInt(token)) : token;
      open[open.length - 1].push(item);
    }
  }
  if (open.length > 1) throw new InputError('a "(" is never closed');
  return open[0];
}

export function asName(expression: Expression | undefined): string {
  if (typeof expression === 'string' && /^[a-z_]\w*$/i.test(expression)) return expression;
  throw new InputError(`expected a name, but found ${expression ?? 'nothing'}`);
}

/** A program is a series of `(def (name parameter…) expression…)`. */
export function parse(text: string): Definition[] {
  return readLists(text).map((form) => {
    const [keyword, signature, ...body] = typeof form === 'object' ? form : [];
    if (keyword !== 'def' || typeof signature !== 'object') throw new InputError('expected (def (name …) …)');
    return { name: asName(signature[0]), parameters: signature.slice(1).map(asName), body };
  });
}
