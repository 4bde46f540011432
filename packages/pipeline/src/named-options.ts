import { InputError } from '@spillway/ir';
import type { SpillSolver } from '@spillway/spill-problem';
import type { AllocateOptions } from './presets.js';
import { findSolver, loadSolvers, solverNames } from './solvers/index.js';

/** Options as plain data, for a command line or another thread: solvers go by name. */
export interface NamedOptions extends Omit<AllocateOptions, 'spiller' | 'workspace'> {
  readonly spiller?: string | readonly string[];
}

function solverNamed(name: string): SpillSolver {
  const solver = findSolver(name);
  if (!solver) throw new InputError(`unknown spiller "${name}"; the spillers are ${solverNames.join(', ')}`);
  return solver;
}

/** Finds the solvers, and loads HiGHS if these options may need it. */
export async function resolveOptions(options: NamedOptions): Promise<AllocateOptions> {
  const names = [options.spiller ?? []].flat();
  const spiller = names.map(solverNamed);
  const needsHighs =
    names.length > 0 ? names.includes('ilp') || names.includes('auto') : options.preset === 'aggressive';
  if (needsHighs) await loadSolvers();
  return { ...options, spiller };
}
