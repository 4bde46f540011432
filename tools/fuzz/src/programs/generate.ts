/** Whole programs. Each prints a digest of its work, and exits with 1 if one of its own checks fails. */
import { Random } from '@spillway/testing/internal';
import { Expressions, type Variable } from './expressions.js';
import { PRELUDE } from './prelude.js';
import { SimpleStatements, type Callee } from './simple-statements.js';
import type { Statement } from './statement.js';
import { Statements } from './statements.js';
import { FAMILIES, weightOf, WORD, type Type } from './types.js';

const PURPOSE = 0x70726f67;
const CONVENTIONS = ['', '', 'FIRST ', 'SECOND ', 'THIRD '];

interface Style {
  readonly types: readonly Type[];
  readonly hasExceptions: boolean;
  /** Then all functions have the usual convention, since the unwinder restores no more than that one saves. */
  readonly throwsToCallers: boolean;
}

function variablesOf(random: Random, { types }: Style, prefix: string, weight: number): Variable[] {
  const variables: Variable[] = [];
  for (let left = weight; left > 0;) {
    const type = random.pick(types);
    variables.push({ name: `${prefix}${variables.length}`, type });
    left -= Math.sqrt(weightOf(type));
  }
  return variables;
}

/** A way out that needs no frame, so that the prologue moves past it. */
const earlyReturn = (values: Expressions, result: Type): Statement => [
  `if ${values.condition()} return ${values.of(result)};`,
];

function functionOf(random: Random, style: Style, callees: readonly Callee[], isLast: boolean): [Callee, Statement] {
  const name = `function${callees.length}`;
  const parameters = variablesOf(random, style, 'p', isLast ? 0 : random.below(14));
  const locals = variablesOf(random, style, 'v', isLast ? random.between(16, 56) : random.between(2, 20));
  const variables = [...parameters, ...locals];
  const budget = isLast ? random.between(30, 70) : random.between(2, 15);
  // A helper that called several others in loops would run for too long.
  const simple = new SimpleStatements(random, variables, isLast ? callees : [], budget);
  const statements = new Statements(random, simple, style.hasExceptions, style.throwsToCallers && !isLast ? 0.1 : 0);
  const tail = !isLast && callees.length > 0 && random.chance(0.6) ? random.pick(callees) : undefined;
  const result = tail?.result ?? (isLast ? WORD : random.pick(style.types));
  const signature = parameters.map(({ name, type }) => `${type.name} ${name}`).join(', ') || 'void';
  const text: Statement = [
    `OPAQUE ${style.throwsToCallers ? '' : random.pick(CONVENTIONS)}${result.name} ${name}(${signature}) {`,
    parameters.length > 0 && random.chance(0.4) ? [earlyReturn(new Expressions(random, parameters), result)] : [],
    ...locals.map(({ name, type }) => `  ${type.name} ${name} = ${Expressions.fromWord(type, 'draw()')};`),
    statements.all(),
    random.some(variables, isLast ? 0.95 : 0.4).map((variable) => [`note(${Expressions.toWord(variable)});`]),
    `  return ${tail ? simple.call(tail) : simple.values.of(result)};`,
    '}',
    `static __typeof__(${name}) *volatile ${name}_pointer = ${name};`,
    '',
  ];
  return [{ name, result, parameters: parameters.map(({ type }) => type) }, text];
}

/** With `hasExceptions` it is C++, and else C. */
export function generateProgram(seed: number, hasExceptions: boolean): Statement {
  const random = new Random(seed, PURPOSE);
  const families = Array.from({ length: random.between(1, 4) }, () => random.pick(FAMILIES));
  const style = {
    types: [WORD, ...families.flat()],
    hasExceptions,
    throwsToCallers: hasExceptions && random.chance(0.5),
  };
  const callees: Callee[] = [];
  const functions = Array.from({ length: random.between(2, 5) }).flatMap((_, index, all) => {
    const [callee, text] = functionOf(random, style, callees, index === all.length - 1);
    callees.push(callee);
    return text;
  });
  return [
    PRELUDE,
    ...new Set(style.types.map(({ name }) => `static ${name} stored_${name}[8];`)),
    ...functions,
    'int main(void) {',
    `  for (int round = 0; round < 6; round++) note(${callees[callees.length - 1].name}());`,
    '  CHECK(open_guards == 0);',
    '  printf("%08lx\\n", (unsigned long)digest);',
    '  if (failed_line) fprintf(stderr, "the check in line %d fails\\n", (int)failed_line);',
    '  return failed_line != 0;',
    '}',
  ];
}
