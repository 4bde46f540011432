import type { SpillProblem } from './problem.js';

export function variableName(problem: SpillProblem, variable: number): string {
  return problem.variableName?.(variable) ?? `v${variable}`;
}

/** The number that the user knows a point by. */
export function pointLabel(problem: SpillProblem, point: number): number {
  return problem.pointLabels?.[point] ?? point;
}

const LONGEST_QUOTE = 60;

/** A user's value as a message shows it: short, and with control characters escaped. */
export function quote(value: unknown): string {
  if (Array.isArray(value)) return 'a list';
  if (typeof value === 'object' && value !== null) return 'an object';
  if (typeof value !== 'string') return value === undefined ? 'nothing' : String(value);
  return JSON.stringify(value.length > LONGEST_QUOTE ? `${value.slice(0, LONGEST_QUOTE)}…` : value);
}
