/**
 * The direct route: `jit` on a function that needs no spill model. It runs under the names of the staged passes, and
 * does their work too only where someone can look at it. A pass of the user's that changes any of that work takes the
 * function off the route, so that the change counts.
 */
import { withTemporaries } from '@spillway/arrays';
import type { MachineFunction, Target } from '@spillway/ir';
import { computeLiveSets, findFarReachingValues, type ControlFlow } from '@spillway/liveness';
import { liveEdgeLimit, releaseHottestFirst } from '@spillway/spill-code/internal';
import { buildOutline, findConstraints, type Releases } from '@spillway/spill-model/internal';
import { constructSsa } from '@spillway/ssa';
import { colorDirectly } from '@spillway/tree-scan-color/internal';
import { detached, restored } from './demotion.js';
import { emittedSpills } from './emitted.js';
import { progressOf, type Progress } from './progress.js';
import { summaryOfPlacement } from './spill.js';
import { need, type AllocationState, type Pass } from './state.js';

/** Undefined if the function needs the staged passes. */
export function startDirectRoute(fn: MachineFunction, target: Target, flow: ControlFlow): Progress | undefined {
  const constraints = findConstraints(fn, target, flow);
  if (!constraints) return undefined;
  const demoted = findFarReachingValues(fn, flow, liveEdgeLimit(fn, target));
  const none = undefined;
  return { fn, constraints, demoted, live: none, outline: none, releases: none, stages: none };
}

function advance(name: string, state: AllocationState, progress: Progress): Progress {
  const { fn, constraints, demoted, live, outline } = progress;
  const flow = need(state, 'flow');
  if (name === 'liveness')
    return {
      ...progress,
      live: computeLiveSets(
        fn,
        flow,
        demoted?.map((mark) => 1 - mark),
      ),
    };
  if (name === 'split' && live)
    return { ...progress, outline: buildOutline(fn, state.target, flow, live, constraints, demoted) };
  return name === 'spill' && outline ? { ...progress, releases: releaseHottestFirst(outline) } : progress;
}

/** With a bound, the summary stays that of the paper's problem, and gains the cost of the code. */
function color(state: AllocationState, releases: Releases, bound: boolean): AllocationState {
  const { allocation, cost, trace } = withTemporaries(
    () => colorDirectly(releases, state.spilled !== undefined),
    (colored) => ({ ...colored, allocation: detached(colored.allocation) }),
  );
  const own = summaryOfPlacement('hottest-first', cost);
  const spills = bound && !releases.outline.demoted ? { ...need(state, 'spills'), placedCost: cost } : own;
  return restored({
    ...state,
    direct: { ...state.direct, isColored: true },
    allocation,
    spills,
    emitted: trace && emittedSpills(state, trace),
  });
}

/** For states that no one else sees. Only a bound needs the staged passes before it. */
export function unseenOnDirectRoute(pass: Pass, beforeBound: readonly Pass[], bound: boolean): Pass {
  const { name } = pass;
  return {
    name,
    run(state: AllocationState): AllocationState {
      const progress = progressOf(state);
      if (!progress) return pass.run(state);
      if (name === 'bound' && !progress.demoted) {
        const inSsaForm: AllocationState = { ...state, ssa: constructSsa(progress.fn, need(state, 'flow')) };
        return [...beforeBound, pass].reduce((before, each) => each.run(before), inSsaForm);
      }
      if (progress.releases && name === 'color') return color(state, progress.releases, bound);
      return name === 'slots' ? state : { ...state, direct: advance(name, state, progress) };
    },
  };
}

function stagesOf({ fn, target, flow, ssa, live, model, placement, spilled }: AllocationState): unknown[] {
  return [fn, target, flow, ssa, live, model, placement, spilled];
}

export function seenOnDirectRoute(pass: Pass, bound: boolean): Pass {
  const { name } = pass;
  return {
    name,
    run(state: AllocationState): AllocationState {
      const before = progressOf(state);
      const isOwn = before?.stages && stagesOf(state).every((stage, at) => stage === before.stages?.[at]);
      if (name === 'color' && isOwn && before.releases) {
        if (!state.demotion) return color(state, before.releases, bound);
        // The staged parts are of a function with more instructions, so a report of them needs their own colouring.
        const original = { ...state, fn: state.demotion.original, demotion: undefined, spilled: undefined };
        return {
          ...color(original, before.releases, bound),
          spilled: state.spilled,
          demotion: pass.run(state).demotion,
        };
      }
      const next = pass.run(isOwn ? state : { ...state, direct: undefined });
      const progress = name === 'color' ? undefined : progressOf(next);
      return { ...next, direct: progress && { ...advance(name, next, progress), stages: stagesOf(next) } };
    },
  };
}
