import { InputError, type MachineFunction, type Target } from '@spillway/ir';
import {
  concatMap,
  map,
  Observable,
  of,
  pipe,
  ReplaySubject,
  tap,
  type MonoTypeOperatorFunction,
  type OperatorFunction,
} from 'rxjs';
import { inWorkspace, resultOf, runUnseenPass, type AllocationResult, type FunctionStats } from './allocate.js';
import { passesFor, unseenPassesFor } from './passes.js';
import type { AllocateOptions } from './presets.js';
import { initialState, runPass, type AllocationState, type Pass } from './state.js';

export type PipelineEvent =
  | { readonly kind: 'started'; readonly fn: MachineFunction }
  | { readonly kind: 'pass'; readonly pass: string; readonly seconds: number; readonly state: AllocationState }
  | { readonly kind: 'finished'; readonly fn: MachineFunction; readonly stats: FunctionStats };

export interface StreamOptions {
  /** Any observer will do, such as a `Subject`. It is never completed, so several streams can share it. */
  readonly events?: { next(event: PipelineEvent): void };
  /** Once it is aborted no further pass starts, and the stream fails with its reason. */
  readonly signal?: AbortSignal;
}

export interface AllocatedFunction extends AllocationResult {
  /** The function that the allocation numbers its operands by: the input, unless a pass replaced it. */
  readonly fn: MachineFunction;
}

export function startAllocation(
  target: Target,
  { events }: StreamOptions = {},
): OperatorFunction<MachineFunction, AllocationState> {
  return pipe(
    tap((fn) => events?.next({ kind: 'started', fn })),
    map((fn) => initialState(fn, target)),
  );
}

function linkPasses(
  passes: readonly Pass[],
  run: (pass: Pass, state: AllocationState) => AllocationState,
  signal: AbortSignal | undefined,
): MonoTypeOperatorFunction<AllocationState> {
  const apply = (pass: Pass): MonoTypeOperatorFunction<AllocationState> =>
    map((state) => {
      signal?.throwIfAborted();
      return run(pass, state);
    });
  return (states) => passes.reduce((stream, pass) => stream.pipe(apply(pass)), states);
}

/** Each pass is an operator of its own, so unsubscribing takes effect between any two. */
export function applyPasses(
  passes: readonly Pass[],
  { events, signal }: StreamOptions = {},
): MonoTypeOperatorFunction<AllocationState> {
  function runAndTell(pass: Pass, before: AllocationState): AllocationState {
    const started = performance.now();
    const state = runPass(pass, before);
    events?.next({ kind: 'pass', pass: pass.name, seconds: (performance.now() - started) / 1000, state });
    return state;
  }
  return linkPasses(passes, runAndTell, signal);
}

export function finishAllocation({ events }: StreamOptions = {}): OperatorFunction<AllocationState, AllocatedFunction> {
  return pipe(
    map((state) => ({ fn: state.fn, ...resultOf(state) })),
    tap(({ fn, stats }) => events?.next({ kind: 'finished', fn, stats })),
  );
}

/** Runs a synchronous stream in the workspace, and passes on what it gave once its memory is free again. */
function runInWorkspace<Item>(options: AllocateOptions, source: Observable<Item>): Observable<Item> {
  return new Observable((subscriber) => {
    const replay = new ReplaySubject<Item>();
    inWorkspace(options, () => source.subscribe(replay));
    return replay.subscribe(subscriber);
  });
}

/** The whole allocator as one operator. `passes` takes the place of `passesFor(options)`. */
export function allocateFunctions(
  target: Target,
  options: AllocateOptions & StreamOptions & { readonly passes?: readonly Pass[] } = {},
): OperatorFunction<MachineFunction, AllocatedFunction> {
  const passes = options.passes ?? (options.events ? passesFor : unseenPassesFor)(options);
  // A listener or a pass of the user's may keep what it is shown, which must then stay as it is.
  if (options.events || options.passes)
    return pipe(startAllocation(target, options), applyPasses(passes, options), finishAllocation(options));
  const stages = pipe(startAllocation(target), linkPasses(passes, runUnseenPass, options.signal), finishAllocation());
  return concatMap((fn) => runInWorkspace(options, of(fn).pipe(stages)));
}

/** A new list with whatever `replace` returns in place of the named pass. Return that pass too, to add one beside it. */
export function replacePass(
  passes: readonly Pass[],
  name: string,
  replace: (pass: Pass) => Pass | readonly Pass[],
): Pass[] {
  const names = passes.map((pass) => pass.name);
  if (!names.includes(name)) throw new InputError(`there is no pass "${name}"; the passes are ${names.join(', ')}`);
  return passes.flatMap((pass) => (pass.name === name ? replace(pass) : pass));
}
