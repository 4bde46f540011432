import type { MirFunction } from '@spillway/llvm-mir';
import {
  describeState,
  type AllocationState,
  type FunctionStats,
  type NamedOptions,
  type PipelineEvent,
} from '@spillway/pipeline';
import type { FunctionSummary } from '@spillway/report';
import type { TargetTable } from '@spillway/target-descriptions';
import { sourceText } from '../io/source-text.js';
import { describeFailure, reproducerOf, type Fault, type Refusal } from './fault.js';
import { openFunction, type FunctionSource } from './formats.js';
import { runPipeline } from './run-pipeline.js';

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
  /** Encoded at once: text would keep the strings that it was joined from alive. */
  readonly output: Uint8Array;
  readonly stats: FunctionStats;
  readonly summary: FunctionSummary | undefined;
  readonly snapshots: string;
}

export type Failure = (Refusal | Fault) & { readonly snapshots: string };

export type Outcome = Allocated | Failure;

/** Reads, allocates, checks and prints one function. Errors come back as data, so that they cross threads whole. */
export async function allocateFunction(source: FunctionSource, settings: Settings): Promise<Outcome> {
  const { fileName, target, printAfter, printedFunction } = settings;
  let allocating: MirFunction | undefined;
  let lastState: AllocationState | undefined;
  let snapshots = '';

  function listen(event: PipelineEvent): void {
    if (event.kind !== 'pass') return;
    lastState = event.state;
    if (printAfter.includes(event.pass))
      snapshots += `# ${lastState.fn.name} after ${event.pass}\n${describeState(lastState).trimEnd()}\n\n`;
  }

  try {
    const opened = (allocating = openFunction(source, target));
    const { name } = opened.fn;
    // The pipeline reuses its memory only while nobody listens.
    const shown = (settings.report || printAfter.length > 0) && (printedFunction ?? name) === name;
    const { allocation, stats } = await runPipeline(opened.fn, target, settings.options, shown ? listen : undefined);
    const summary =
      lastState && settings.report
        ? (await import('@spillway/report')).summarizeFunction(lastState, {
            annotate: opened.otherOperands,
            source: opened.source && { ...opened.source, textOf: sourceText },
          })
        : undefined;
    allocating = undefined;
    return { kind: 'allocated', output: new TextEncoder().encode(opened.write(allocation)), stats, summary, snapshots };
  } catch (error) {
    // The readers give places of their own. The passes know only the function.
    const failure = describeFailure(error, allocating?.fn.name);
    if (!allocating) return { ...failure, snapshots };
    if (failure.kind === 'refused') return { ...failure, message: `${fileName}: ${failure.message}`, snapshots };
    return { ...failure, sir: reproducerOf(allocating.fn, target), snapshots };
  }
}
