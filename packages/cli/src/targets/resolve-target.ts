import { findTarget, type TargetTable } from '@spillway/target-descriptions';
import type { FileListener } from './load-target.js';

/** What `--target` names: a built-in target, a description file, or a module or package that exports a table. */
export async function resolveTarget(name: string, onFile?: FileListener): Promise<TargetTable> {
  return findTarget(name) ?? (await import('./load-target.js')).loadTarget(name, onFile);
}
