import { checkAllocation } from '@spillway/checker';
import { printSir, type Allocation, type MachineFunction, type Target } from '@spillway/ir';
import { interpret } from './interpreter.js';
import { randomFunction, type RandomFunctionOptions } from './random-function.js';
import { shrink } from './shrink.js';

export type Allocator = (fn: MachineFunction, target: Target) => Allocation;

export interface ConformanceOptions extends RandomFunctionOptions {
  /** The number of functions; 200 by default. */
  readonly cases?: number;
  /** The seed of the first function; the others count up from it. */
  readonly seed?: number;
}

/** The totals of a run that passed. */
export interface ConformanceReport {
  readonly cases: number;
  readonly instructions: number;
  readonly edits: number;
}

/** `cause` is what the allocator, the checker or the interpreter threw for the shrunk function. */
export class ConformanceError extends Error {
  override readonly name: string = 'ConformanceError';

  constructor(
    readonly seed: number,
    /** The shrunk function as a `.sir` file. */
    readonly sir: string,
    cause: Error,
  ) {
    super(`seed ${seed} fails: ${cause.message}\n\n${sir}`, { cause });
  }
}

function attempt(fn: MachineFunction, target: Target, allocate: Allocator): Allocation | { readonly fault: Error } {
  try {
    const allocation = allocate(fn, target);
    checkAllocation(fn, target, allocation);
    interpret(fn, target, allocation);
    return allocation;
  } catch (fault) {
    return { fault: typeof fault === 'object' && fault !== null ? (fault as Error) : new Error(String(fault)) };
  }
}

/**
 * Allocates random functions for the target, and holds each result to the checker and the interpreter. The first
 * failure is shrunk and thrown as a `ConformanceError`.
 */
export function checkConformance(
  target: Target,
  allocate: Allocator,
  options: ConformanceOptions = {},
): ConformanceReport {
  const { cases = 200, seed: firstSeed = 0 } = options;
  const report = { cases, instructions: 0, edits: 0 };
  for (let seed = firstSeed; seed < firstSeed + cases; seed++) {
    const fn = randomFunction(target, seed, options);
    const outcome = attempt(fn, target, allocate);
    if ('fault' in outcome) {
      let { fault } = outcome;
      const small = shrink(fn, target, (candidate) => {
        const again = attempt(candidate, target, allocate);
        if (!('fault' in again) || again.fault.name !== fault.name) return false;
        fault = again.fault;
        return true;
      });
      throw new ConformanceError(seed, printSir([small], target), fault);
    }
    report.instructions += fn.instructionCount;
    report.edits += outcome.edits.length;
  }
  return report;
}
