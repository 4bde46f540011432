import type { MachineFunction, Target } from '@spillway/ir';
import { SolverRefusal } from '@spillway/spill-problem';
import { workerData } from 'node:worker_threads';
import { allocate, type AllocationResult } from '../allocate.js';
import { resolveOptions, type NamedOptions } from '../named-options.js';
import { serveTasks } from './serve-tasks.js';

export interface WorkerData {
  readonly target: Target;
  readonly options: NamedOptions;
}

/** An error that crosses to another thread keeps its message and stack, but not its name or fields. */
export interface Thrown {
  readonly error: Error;
  readonly name: string;
  readonly reason?: SolverRefusal['reason'];
}

async function allocateInWorker(fn: MachineFunction): Promise<AllocationResult | Thrown> {
  const { target, options } = workerData as WorkerData;
  try {
    return allocate(fn, target, await resolveOptions(options));
  } catch (error) {
    if (!(error instanceof Error)) throw error;
    return { error, name: error.name, reason: error instanceof SolverRefusal ? error.reason : undefined };
  }
}

serveTasks(allocateInWorker);
