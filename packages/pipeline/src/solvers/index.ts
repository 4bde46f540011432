import { InputError } from '@spillway/ir';
import {
  fewRegistersDpWithHoles,
  greedySpiller,
  incrementalStepsWithHoles,
  layeredWithHoles,
  manyRegistersDp,
  treeFurthestFirstWithHoles,
} from '@spillway/spill-holes';
import { ilp, loadHighs } from '@spillway/spill-ilp';
import { furthestFirst, incrementalDp, intervalFlow } from '@spillway/spill-interval';
import type { SpillSolver } from '@spillway/spill-problem';
import { auto } from './auto.js';

/** Where a solver has a form with holes, that is the one listed: on a problem without holes the two do the same. */
const SOLVERS: readonly SpillSolver[] = [
  auto,
  furthestFirst,
  intervalFlow,
  incrementalDp,
  fewRegistersDpWithHoles,
  manyRegistersDp,
  ilp,
  greedySpiller,
  treeFurthestFirstWithHoles,
  layeredWithHoles,
  incrementalStepsWithHoles,
];

export const solverNames: readonly string[] = SOLVERS.map((solver) => solver.name);

export function findSolver(name: string): SpillSolver | undefined {
  return SOLVERS.find((solver) => solver.name === name);
}

/** The solver that an option means. */
export function solverFor(spiller: SpillSolver | string): SpillSolver {
  if (typeof spiller !== 'string') {
    if (typeof spiller?.solve === 'function' && Array.isArray(spiller.requires)) return spiller;
    throw new InputError('a spiller is a name, or a solver with `name`, `requires` and `solve`');
  }
  const solver = findSolver(spiller);
  if (!solver) throw new InputError(`unknown spiller "${spiller}"; the spillers are ${solverNames.join(', ')}`);
  return solver;
}

/** Loads HiGHS, which `ilp` and `auto` may need. Once it has finished, every solver is synchronous. */
export function loadSolvers(): Promise<void> {
  return loadHighs();
}
