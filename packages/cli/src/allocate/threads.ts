import type { NamedOptions, Preset } from '@spillway/pipeline';
import { availableParallelism } from 'node:os';

/** The fewest instructions for one more thread. With fewer, starting it and warming it up takes longer than it saves. */
const SHARE_OF_A_THREAD: Record<Preset, number> = { jit: 200_000, balanced: 50_000, aggressive: 2_000 };

/** How many of `jobs` threads pay for functions of these sizes. The largest function is one thread's work regardless. */
export function threadsFor(
  jobs: number,
  sizes: readonly number[],
  { preset = 'balanced', spiller = [] }: NamedOptions,
): number {
  const searches = [spiller].flat().some((name) => /^(ilp|auto)$|-dp$/.test(name));
  const total = sizes.reduce((sum, size) => sum + size, 0);
  const largest = sizes.reduce((most, size) => Math.max(most, size), 0);
  const more = Math.floor((total - largest) / SHARE_OF_A_THREAD[searches ? 'aggressive' : preset]);
  return Math.min(jobs, availableParallelism(), sizes.length, 1 + more);
}
