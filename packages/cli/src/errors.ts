import { InputError } from '@spillway/ir';
import { getSystemErrorMap } from 'node:util';

export enum ExitCode {
  Success = 0,
  Refused = 1,
  Usage = 2,
  Fault = 70,
}

/** A command line that makes no sense. */
export class UsageError extends Error {
  override readonly name: string = 'UsageError';
}

/** A fault in Spillway whose message says how to reproduce it. */
export class InternalFault extends Error {
  override readonly name: string = 'InternalFault';
}

/** A tool has failed and has said why. */
export class JobFailure extends Error {
  constructor(readonly status: number) {
    super(`exit status ${status}`);
  }
}

/** Errors that come from a worker or from a user's target package are of other classes, so the name decides. */
export function isRefusal(error: unknown): error is Error {
  return error instanceof Error && ['InputError', 'SolverRefusal'].includes(error.name);
}

export const OUT_OF_MEMORY =
  'out of memory; try the preset jit, or give Node more, as with NODE_OPTIONS=--max-old-space-size=8192';

/** The ways of running out of memory that can be caught: an array that is not granted, and a worker's full heap. */
export function isOutOfMemory(error: unknown): boolean {
  const { message, outOfMemory } = (error ?? {}) as { message?: unknown; outOfMemory?: unknown };
  return outOfMemory === true || message === 'Array buffer allocation failed';
}

/** Turns a failed system call into a refusal such as "cannot read a.mir: permission denied". */
export function describeSystemError(action: string, error: unknown): unknown {
  const known = getSystemErrorMap().get((error as NodeJS.ErrnoException).errno ?? 0);
  return known ? new InputError(`cannot ${action}: ${known[1]}`) : error;
}
