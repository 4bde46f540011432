import { withTemporaries } from '@spillway/arrays';
import type { Allocation, MachineFunction, Objective, Target } from '@spillway/ir';
import { spillProblems } from '@spillway/spill-code';
import { codeCost, type CodeCost } from '@spillway/spill-model';
import type { SpillProblem } from '@spillway/spill-problem';
import { maxliveOf, restored } from './demotion.js';
import { passesFor, unseenPassesFor } from './passes.js';
import { hasOwnSolver, type AllocateOptions } from './presets.js';
import { progressOf } from './progress.js';
import { initialState, need, valueName, type AllocationState, type Pass, type SpillSummary } from './state.js';

export interface FunctionStats extends SpillSummary {
  readonly name: string;
  readonly instructions: number;
  /** The most values live at once in any bank, before spilling. An upper bound if variables were demoted. */
  readonly maxlive: number;
  /** Inserted instructions, counted once each however often they run. */
  readonly edits: {
    readonly moves: number;
    readonly stores: number;
    readonly reloads: number;
    readonly rematerializations: number;
  };
  readonly slots: number;
  readonly objective?: Objective;
  /** With the option `bound`: what the finished code costs. */
  readonly codeCost?: CodeCost;
  /** `direct` where `jit` did without the spill model. */
  readonly route?: 'direct' | 'staged';
  /** All passes but `bound` and `check`. */
  readonly allocateSeconds: number;
  readonly passSeconds: Readonly<Record<string, number>>;
}

export interface AllocationResult {
  readonly allocation: Allocation;
  readonly stats: FunctionStats;
}

function countEdits(allocation: Allocation): FunctionStats['edits'] {
  const counts = { moves: 0, stores: 0, reloads: 0, rematerializations: 0 };
  for (const { kind } of allocation.edits) {
    if (kind === 'store') counts.stores++;
    else if (kind === 'reload') counts.reloads++;
    else if (kind === 'rematerialize') counts.rematerializations++;
    else counts.moves++;
  }
  return counts;
}

/** The result of a state that has been through the `color` pass. */
export function resultOf(state: AllocationState): AllocationResult {
  const finished = restored(state);
  const { fn, passSeconds } = finished;
  const allocation = need(finished, 'allocation');
  const { model, algorithm, spillCost, lowerBound, status, placedCost, placedLowerBound } = need(state, 'spills');
  let allocateSeconds = 0;
  for (const name of Object.keys(passSeconds))
    if (name !== 'check' && name !== 'bound') allocateSeconds += passSeconds[name];
  const stats: FunctionStats = {
    name: fn.name,
    instructions: fn.instructionCount,
    maxlive: maxliveOf(state),
    model,
    algorithm,
    spillCost,
    lowerBound,
    status,
    placedCost,
    placedLowerBound,
    edits: countEdits(allocation),
    slots: allocation.slots.length,
    objective: state.direct ? 'speed' : need(state, 'model').objective,
    codeCost: 'bound' in passSeconds ? codeCost(fn, state.target, allocation, state.flow) : undefined,
    route: progressOf(state)?.isColored ? 'direct' : 'staged',
    allocateSeconds,
    passSeconds,
  };
  return { allocation, stats };
}

/** As `runPass`, where no state is seen from outside: the times go into one record rather than a copy for each pass. */
export function runUnseenPass(pass: Pass, state: AllocationState): AllocationState {
  const started = performance.now();
  const next = pass.run(state);
  (next.passSeconds as Record<string, number>)[pass.name] = (performance.now() - started) / 1000;
  return next;
}

function runAll(fn: MachineFunction, target: Target, options: AllocateOptions): AllocationResult {
  let state = initialState(fn, target);
  for (const pass of unseenPassesFor(options)) state = runUnseenPass(pass, state);
  return resultOf(state);
}

/** Runs `work` in the memory that the options name, which is used again afterwards. */
export function inWorkspace<Result>(options: AllocateOptions, work: () => Result): Result {
  // A solver of the user's may keep its problem, whose memory must then not be used again.
  if (hasOwnSolver(options)) return work();
  return options.workspace ? options.workspace.run(work) : withTemporaries(work);
}

/** Allocates one function and proves the result. The `aggressive` preset needs `await loadSolvers()` first. */
export function allocate(fn: MachineFunction, target: Target, options: AllocateOptions = {}): AllocationResult {
  return inWorkspace(options, () => runAll(fn, target, options));
}

/** The function's spill-everywhere problem in each bank that it has operands in, in the order of the banks. */
export function spillProblemsOf(fn: MachineFunction, target: Target): SpillProblem[] {
  let state = initialState(fn, target);
  for (const pass of passesFor({ disable: ['demotion'] })) if (state.model === undefined) state = pass.run(state);
  const ssa = need(state, 'ssa');
  return spillProblems(need(state, 'model'), (value) => `%${valueName(fn, ssa, value)}`);
}
