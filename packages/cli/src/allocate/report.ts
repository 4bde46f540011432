import { basename } from 'node:path';
import type { Allocated, Settings } from './allocate-function.js';

/** The page of `--report`. */
export async function formatReport(
  { fileName, target, options }: Settings,
  results: readonly Allocated[],
): Promise<string> {
  const { renderReport } = await import('@spillway/report');
  const choices = [target.name, `preset ${options.preset}`];
  if (options.spiller) choices.push(`spiller ${options.spiller}`);
  if (options.disable) choices.push(`without ${options.disable.join(', ')}`);
  const summaries = results.flatMap(({ summary }) => summary ?? []);
  return renderReport(summaries, { title: basename(fileName), subtitle: choices.join(' · ') });
}
