import { InputError, type Allocation, type MachineFunction, type Target } from '@spillway/ir';
import type { ControlFlow, LiveSets, SpilledFunction } from '@spillway/liveness';
import type { CutGraph, Demotion, Placement, SpillModel } from '@spillway/spill-code';
import type { SpillStatus } from '@spillway/spill-problem';
import type { SsaForm } from '@spillway/ssa';
import type { Lowering } from './constraints/lowering.js';

/** How good the choice of spills is, and by which measure. Costs are the target's, for one call of the function. */
export interface SpillSummary {
  /**
   * What `spillCost`, `lowerBound` and `status` speak of:
   * - `spill-everywhere`: the cheapest set of SSA values to spill everywhere, callee-saved registers among them;
   * - `gaps`: the cheapest set of the gaps between references to drop, with the blocks laid end to end;
   * - `loads-and-stores`: the cheapest placement of stores, reloads and saves.
   */
  readonly model: 'spill-everywhere' | 'gaps' | 'loads-and-stores';
  readonly algorithm: string;
  readonly spillCost: number;
  readonly lowerBound: number;
  readonly status: Exclude<SpillStatus, 'infeasible'>;
  /** What the stores, reloads and saves cost once they were placed, where a preset places them. */
  readonly placedCost?: number;
  /** With the option `bound`: no placement costs less. */
  readonly placedLowerBound?: number;
}

/** One function on its way through the passes. Each pass returns a new state with its own part filled in. */
export interface AllocationState {
  /** What is allocated. A pass of your own may replace it before `validate`. From `ssa` until `color` it has more instructions if variables were demoted, or operands are late or on the stack. */
  readonly fn: MachineFunction;
  readonly target: Target;
  readonly passSeconds: Readonly<Record<string, number>>;
  /** Opaque. */
  readonly demotion?: Demotion & { readonly allocation?: Allocation };
  /** Opaque. */
  readonly lowering?: Lowering & { readonly allocation?: Allocation };
  readonly flow?: ControlFlow;
  readonly ssa?: SsaForm;
  readonly live?: LiveSets;
  /** Opaque. */
  readonly model?: SpillModel;
  /** Opaque. */
  readonly placement?: Placement;
  /** Opaque. Only there when `bound` is to follow. */
  readonly cutGraph?: CutGraph;
  readonly spills?: SpillSummary;
  /** Opaque. */
  readonly spilled?: SpilledFunction;
  /** Opaque. There while `jit` has the function on its direct route. */
  readonly direct?: object;
  /** Opaque. After `color` on that route, the spills that the code has in place of those of `spilled`. */
  readonly emitted?: SpilledFunction;
  readonly allocation?: Allocation;
}

export interface Pass {
  readonly name: string;
  run(state: AllocationState): AllocationState;
}

export function initialState(fn: MachineFunction, target: Target): AllocationState {
  // Every part is present from the start so that all states have one shape, which keeps copying them cheap.
  const none = undefined;
  return {
    fn,
    target,
    passSeconds: {},
    demotion: none,
    lowering: none,
    flow: none,
    ssa: none,
    live: none,
    model: none,
    placement: none,
    cutGraph: none,
    spills: none,
    spilled: none,
    direct: none,
    emitted: none,
    allocation: none,
  };
}

export function runPass(pass: Pass, state: AllocationState): AllocationState {
  const started = performance.now();
  const next = pass.run(state);
  const seconds = (performance.now() - started) / 1000;
  const earlier = Object.hasOwn(next.passSeconds, pass.name) ? next.passSeconds[pass.name] : 0;
  return { ...next, passSeconds: { ...next.passSeconds, [pass.name]: earlier + seconds } };
}

const PRODUCERS = {
  flow: 'ssa',
  ssa: 'ssa',
  live: 'liveness',
  model: 'split',
  placement: 'spill',
  spills: 'spill',
  spilled: 'slots',
  allocation: 'color',
} as const;

/** A part of the state that an earlier pass must have filled in. */
export function need<Part extends keyof typeof PRODUCERS>(
  state: AllocationState,
  part: Part,
): NonNullable<AllocationState[Part]> {
  const found = state[part];
  if (found === undefined) throw new InputError(`${state.fn.name}: the pass "${PRODUCERS[part]}" has not run yet`);
  return found;
}

/** The name of a value of the SSA form: a later version of `%x` is `x.12`, with its own number. */
export function valueName(fn: MachineFunction, ssa: SsaForm, value: number): string {
  const original = value < fn.valueCount ? value : ssa.variable[value];
  const name = fn.valueNames[original] ?? String(original);
  return value === original ? name : `${name}.${value}`;
}
