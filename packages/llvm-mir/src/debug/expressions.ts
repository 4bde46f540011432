/**
 * For each `!DIExpression(…)` that is written out in a function, llc copies the module's whole table of metadata, which
 * on a large module takes many minutes. A numbered one is only looked up. So the output defines each expression once,
 * at the end of the module's IR, and the functions refer to it.
 */
const EXPRESSION = /!DIExpression\([^()]*\)/g;
/** Clear of the module's own metadata, and of the functions', which is numbered on from there. */
const FIRST_NUMBER = 900_000_000;

export type ExpressionNumbers = ReadonlyMap<string, number>;

/** The expression for a location that holds the address of what it held. */
export function dereferenced(expression: string): string {
  return expression.replace('(', '(DW_OP_deref, ').replace(', )', ')');
}

/** Numbers the expressions of the functions' text, and those that spilling commonly makes of them. */
export function numberExpressions(functions: string): ExpressionNumbers {
  const written = new Set(functions.match(EXPRESSION));
  const simple = [...written].filter((expression) => !expression.includes('DW_OP_LLVM_arg'));
  const all = new Set([...written, ...simple.map(dereferenced)]);
  return new Map([...all].map((expression, index) => [expression, FIRST_NUMBER + index]));
}

export function defineExpressions(numbers: ExpressionNumbers | undefined, indent: string): string {
  return [...(numbers ?? [])].map(([expression, number]) => `${indent}!${number} = ${expression}\n`).join('');
}

export function referToExpressions(text: string, numbers: ExpressionNumbers | undefined): string {
  if (!numbers) return text;
  return text.replace(EXPRESSION, (expression) =>
    numbers.has(expression) ? `!${numbers.get(expression)}` : expression,
  );
}
