import type { Pattern } from '@spillway/target-descriptions';

const compiled = new Map<Pattern, RegExp>();

export function wholeName(pattern: Pattern): RegExp {
  let expression = compiled.get(pattern);
  if (!expression) compiled.set(pattern, (expression = new RegExp(`^(?:${pattern})$`)));
  return expression;
}

export function matches(pattern: Pattern | undefined, name: string): boolean {
  return pattern !== undefined && wholeName(pattern).test(name);
}
