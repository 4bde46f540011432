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

/** Turns a failed system call into a refusal such as "cannot read a.mir: permission denied". */
export function describeSystemError(action: string, error: unknown): unknown {
  const known = getSystemErrorMap().get((error as NodeJS.ErrnoException).errno ?? 0);
  return known ? new InputError(`cannot ${action}: ${known[1]}`) : error;
}
