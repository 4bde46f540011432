import type { AllocateOptions } from './presets.js';
import { loadSolvers, solverFor } from './solvers/index.js';

/** Options as plain data, for a command line or another thread: solvers go by name. */
export interface NamedOptions extends Omit<AllocateOptions, 'spiller' | 'workspace'> {
  readonly spiller?: string | readonly string[];
}

/** Finds the solvers, and loads HiGHS if these options may need it. */
export async function resolveOptions(options: NamedOptions): Promise<AllocateOptions> {
  const names = [options.spiller ?? []].flat();
  const spiller = names.map(solverFor);
  const needsHighs =
    names.length > 0 ? names.includes('ilp') || names.includes('auto') : options.preset === 'aggressive';
  if (needsHighs) await loadSolvers();
  return { ...options, spiller };
}
