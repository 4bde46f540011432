import { InputError, type MachineFunction, type Target } from '@spillway/ir';
import { SolverRefusal } from '@spillway/spill-problem';
import { availableParallelism } from 'node:os';
import { concatMap, defer, finalize, map, type OperatorFunction } from 'rxjs';
import type { AllocationResult } from '../allocate.js';
import type { NamedOptions } from '../named-options.js';
import type { AllocatedFunction } from '../operators.js';
import { WorkerPool } from './pool.js';
import type { Thrown, WorkerData } from './worker.js';

export interface WorkerOptions extends NamedOptions {
  /** The most threads to use; by default, one for each core. */
  readonly jobs?: number;
}

function revive({ error, name, reason }: Thrown): Error {
  if (reason) return new SolverRefusal(reason, error.message);
  return name === 'InputError' ? new InputError(error.message) : Object.assign(error, { name });
}

/**
 * As `allocateFunctions`, on worker threads, with the same results in the same order. Unsubscribing stops the threads,
 * even in the middle of a pass.
 */
export function allocateInWorkers(
  target: Target,
  { jobs = availableParallelism(), ...options }: WorkerOptions = {},
): OperatorFunction<MachineFunction, AllocatedFunction> {
  if (!Number.isInteger(jobs) || jobs < 1) throw new InputError(`jobs must be a whole number from 1, not ${jobs}`);
  const data: WorkerData = { target, options };
  const script = new URL('./worker.js', import.meta.url);
  return (functions) =>
    defer(() => {
      const pool = new WorkerPool<MachineFunction, AllocationResult | Thrown>({ script, data, mostThreads: jobs });
      const submit = async (fn: MachineFunction): Promise<AllocatedFunction | Error> => {
        // The builder's `data` is the client's own and may be anything, so it stays in this thread.
        const columns = { ...fn, data: undefined };
        // A failure waits for its turn as a value, since nothing would yet be listening for a rejection.
        const outcome = await pool.run(columns).catch((error: Error): Thrown => ({ error, name: error.name }));
        return 'error' in outcome ? revive(outcome) : { fn, ...outcome };
      };
      return functions.pipe(
        map(submit),
        concatMap(async (pending) => {
          const outcome = await pending;
          if (outcome instanceof Error) throw outcome;
          return outcome;
        }),
        finalize(() => void pool.close()),
      );
    });
}
