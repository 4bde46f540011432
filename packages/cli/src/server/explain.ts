import type { AllocationState } from '@spillway/pipeline';
import { basename, resolve } from 'node:path';
import { buildId } from '../build-id.js';
import { appendJsonLine } from '../io/json-lines.js';
import { sourceText } from '../io/source-text.js';
import type { ReportPart } from '../report/parts.js';
import type { OpenedBody } from './bodies.js';
import type { RequestSettings } from './request-settings.js';

/** Reproducible builds make the paths in debug information relative, or map them to a place that does not exist. */
function findSource(file: string, { folder = '/', sourceFile = '' }: RequestSettings): readonly string[] | undefined {
  const mayBeMain = basename(file) === basename(sourceFile);
  return sourceText(resolve(folder, file)) ?? (mayBeMain ? sourceText(resolve(folder, sourceFile)) : undefined);
}

/** Adds the function to the report's file, if there is one. Returns the remarks that open the reply, if they are wanted. */
export async function explainAllocation(
  state: AllocationState,
  { source, target }: OpenedBody,
  settings: RequestSettings,
): Promise<Uint8Array | undefined> {
  const { remarkOnSpills, summarizeFunction } = await import('@spillway/report');
  if (settings.reportFile !== undefined) {
    const summary = summarizeFunction(state, {
      annotate: source?.otherOperands,
      source: source && { ...source, textOf: (file) => findSource(file, settings) },
    });
    const choices = [target.name, `preset ${settings.options.preset}`];
    const part: ReportPart = { build: buildId(), choices, summary: { file: settings.sourceFile, ...summary } };
    appendJsonLine(settings.reportFile, part);
  }
  if (!settings.wantsRemarks) return undefined;
  return source?.writeRemarks(
    remarkOnSpills(state, source).map((own) => ({ ...own, name: own.isInLoop ? 'LoopSpill' : 'Spill' })),
  );
}
