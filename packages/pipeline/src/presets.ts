import type { Workspace } from '@spillway/arrays';
import { InputError, type Objective } from '@spillway/ir';
import type { Schedule } from '@spillway/spill-code';
import { greedySpiller } from '@spillway/spill-holes';
import type { SolveOptions, SpillSolver } from '@spillway/spill-problem';
import type { ColorOptions } from '@spillway/tree-scan-color';
import { auto } from './solvers/auto.js';
import { findSolver, solverFor } from './solvers/index.js';

export const presetNames = ['jit', 'balanced', 'aggressive'] as const;
export const objectives = ['speed', 'size'] as const satisfies readonly Objective[];
export type Preset = (typeof presetNames)[number];

/** Parts of the allocator that can be turned off, to measure them or to narrow down a fault. */
export const techniques = [
  'splitting',
  'rematerialization',
  'folding',
  'callee-saved-pricing',
  'shrink-wrapping',
  'copy-forwarding',
  'slot-sharing',
  'demotion',
] as const;
export type Technique = (typeof techniques)[number];

export interface AllocateOptions extends SolveOptions {
  /** `balanced` unless given. */
  readonly preset?: Preset;
  /** By default the function's own, or else `speed`. */
  readonly objective?: Objective;
  /** A solver or its name, to choose the spills in place of the preset's own method. Of several, the first that does not refuse is used. */
  readonly spiller?: SpillSolver | string | readonly (SpillSolver | string)[];
  /** Whether the checker proves the result. On unless false. */
  readonly check?: boolean;
  /** Also proves a lower bound on the cost of the placed stores and reloads, which takes longer than placing them. */
  readonly bound?: boolean;
  readonly disable?: readonly Technique[];
  /** The memory that `allocate` works in; by default, one that belongs to the thread. */
  readonly workspace?: Workspace;
}

/** What a preset and the options come to. */
export interface Strategy {
  /** Solvers of the spill-everywhere problem, if one is to be solved. */
  readonly solvers: readonly SpillSolver[];
  /** Whether a solver's spills get their stores and reloads placed at least cost, rather than at every reference. */
  readonly placesSolution: boolean;
  /** If present, gaps are auctioned too, and the cheaper result is kept. */
  readonly auction: Schedule | undefined;
  /** Whether functions that need no spill model do without, and those with a junction get a quick auction. */
  readonly direct: boolean;
  /** Of several, the one whose finished code costs least is kept. */
  readonly colorings: readonly ColorOptions[];
  readonly disabled: ReadonlySet<Technique>;
}

export const QUICK_AUCTION: Schedule = { openingPrice: 1 / 16, step: 3, restarts: 0 };

const PRESETS: Record<Preset, Omit<Strategy, 'disabled' | 'direct'>> = {
  jit: { solvers: [greedySpiller], placesSolution: false, auction: undefined, colorings: [{ rounds: 1 }] },
  balanced: {
    solvers: [],
    placesSolution: true,
    auction: QUICK_AUCTION,
    colorings: [{ rounds: 1, refinement: 2 }],
  },
  aggressive: {
    solvers: [auto],
    placesSolution: true,
    auction: { openingPrice: 1 / 256, step: 1.3, restarts: 12 },
    colorings: [24, 3, 1].map((rounds) => ({ rounds, refinement: 12 })),
  },
};

export function isBuiltIn(solver: SpillSolver): boolean {
  return findSolver(solver.name) === solver;
}

export function hasOwnSolver({ spiller = [] }: AllocateOptions): boolean {
  return ![spiller].flat().map(solverFor).every(isBuiltIn);
}

export function strategyOf({ preset = 'balanced', objective, spiller, disable = [] }: AllocateOptions): Strategy {
  if (objective !== undefined && !objectives.includes(objective))
    throw new InputError(`unknown objective "${objective}"; the objectives are ${objectives.join(', ')}`);
  if (!presetNames.includes(preset))
    throw new InputError(`unknown preset "${preset}"; the presets are ${presetNames.join(', ')}`);
  for (const technique of disable) {
    if (!techniques.includes(technique))
      throw new InputError(`unknown technique "${technique}"; the techniques are ${techniques.join(', ')}`);
  }
  const disabled = new Set(disable);
  const { placesSolution, colorings } = PRESETS[preset];
  const given = spiller === undefined ? [] : [spiller].flat().map(solverFor);
  const solvers = given.length > 0 ? given : PRESETS[preset].solvers;
  const auction = given.length > 0 ? undefined : PRESETS[preset].auction;
  const direct = preset === 'jit' && given.length === 0 && disabled.size === 0;
  if (!disabled.has('splitting')) return { solvers, placesSolution, auction, direct, colorings, disabled };
  return {
    solvers: solvers.length > 0 ? solvers : [greedySpiller],
    placesSolution: false,
    auction: undefined,
    direct,
    colorings,
    disabled,
  };
}
