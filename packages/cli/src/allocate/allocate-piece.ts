import { printSir, type MachineFunction } from '@spillway/ir';
import type { MirFunction } from '@spillway/llvm-mir';
import {
  allocate,
  describeState,
  initialState,
  passesFor,
  resolveOptions,
  resultOf,
  runPass,
  type AllocationState,
  type FunctionStats,
  type NamedOptions,
} from '@spillway/pipeline';
import type { FunctionSummary } from '@spillway/report';
import type { TargetTable } from '@spillway/target-descriptions';
import { isRefusal } from '../errors.js';
import type { Fault } from './fault.js';
import { openPiece, type Piece } from './formats.js';

/** What is the same for every function of a run. Plain data, for the workers. */
export interface Settings {
  readonly fileName: string;
  readonly target: TargetTable;
  readonly options: NamedOptions;
  readonly printAfter: readonly string[];
  readonly report: boolean;
  /** Limits `printAfter` and `report` to one function. */
  readonly printedFunction: string | undefined;
}

export interface Allocated {
  readonly kind: 'allocated';
  /** Encoded at once: text would keep the pieces that it was joined from alive. */
  readonly output: Uint8Array;
  readonly stats: FunctionStats;
  readonly summary: FunctionSummary | undefined;
  readonly snapshots: string;
}

export type Failure = { readonly snapshots: string } & (
  { readonly kind: 'refused'; readonly message: string } | ({ readonly kind: 'fault' } & Fault)
);

export type Outcome = Allocated | Failure;

/** Reads, allocates, checks and prints one function. Errors come back as data, so that they cross threads whole. */
export async function allocatePiece(piece: Piece, settings: Settings): Promise<Outcome> {
  const { fileName, target, printAfter, printedFunction } = settings;
  const options = await resolveOptions(settings.options);
  let allocating: MirFunction | undefined;
  let snapshots = '';

  function runPasses(fn: MachineFunction): AllocationState {
    let state = initialState(fn, target);
    for (const pass of passesFor(options)) {
      state = runPass(pass, state);
      if (printAfter.includes(pass.name))
        snapshots += `# ${fn.name} after ${pass.name}\n${describeState(state).trimEnd()}\n\n`;
    }
    return state;
  }

  try {
    const opened = (allocating = openPiece(piece, target));
    const { name } = opened.fn;
    // Only the plain call reuses its memory from function to function, so states are kept only to be shown.
    const shown = (settings.report || printAfter.length > 0) && (printedFunction ?? name) === name;
    const state = shown ? runPasses(opened.fn) : undefined;
    const { allocation, stats } = state ? resultOf(state) : allocate(opened.fn, target, options);
    const summary =
      state && settings.report
        ? (await import('@spillway/report')).summarizeFunction(state, { annotate: opened.otherOperands })
        : undefined;
    allocating = undefined;
    return { kind: 'allocated', output: new TextEncoder().encode(opened.write(allocation)), stats, summary, snapshots };
  } catch (error) {
    const { message, stack = '' } = error instanceof Error ? error : new Error(String(error));
    // The readers give places of their own. The passes know only the function.
    const named =
      allocating && !message.includes(`${allocating.fn.name}:`) ? `${allocating.fn.name}: ${message}` : message;
    if (isRefusal(error)) return { kind: 'refused', message: allocating ? `${fileName}: ${named}` : named, snapshots };
    return { kind: 'fault', message: named, stack, sir: allocating && printSir([allocating.fn], target), snapshots };
  }
}
