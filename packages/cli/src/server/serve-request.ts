import { InputError } from '@spillway/ir';
import type { AllocationState, FunctionStats, PipelineEvent } from '@spillway/pipeline';
import { describeFailure, reproducerOf, saveFault, type Fault, type Refusal } from '../allocate/fault.js';
import { idleOptionNotices } from '../allocate/idle-options.js';
import { runPipeline } from '../allocate/run-pipeline.js';
import { buildId } from '../build-id.js';
import { appendJsonLine } from '../io/json-lines.js';
import { openBody, type OpenedBody } from './bodies.js';
import { explainAllocation } from './explain.js';
import { functionNameIn, parseRequest, type Request } from './frames.js';
import { readSettings, type RequestSettings } from './request-settings.js';
import { cachedTarget, StaleThread } from './target-cache.js';

export interface Served {
  readonly kind: 'served';
  readonly body: Uint8Array;
  readonly notices: readonly string[];
  /** Notices about the settings, which a client needs to hear only once. */
  readonly warnings: readonly string[];
}

/** With `stale`, only a new thread can serve the request. A fault's message says where its reproducer is. */
export type Service = Served | Refusal | Fault | { readonly kind: 'stale' };

function appendStats({ statsFile, sourceFile, options }: RequestSettings, target: string, stats: FunctionStats): void {
  if (statsFile !== undefined)
    appendJsonLine(statsFile, { file: sourceFile, target, preset: options.preset, ...stats });
}

/** Reads, allocates, checks and writes the function of one request. */
export async function serveFunction({ settings: given, body }: Request, request?: Uint8Array): Promise<Service> {
  let settings: RequestSettings | undefined;
  let allocating: OpenedBody | undefined;
  try {
    settings = readSettings(given);
    const target = settings.target === undefined ? undefined : await cachedTarget(settings.target);
    const opened = (allocating = openBody(settings.format, body, target));
    let state: AllocationState | undefined;
    const listen = (event: PipelineEvent): void => void (state = event.kind === 'pass' ? event.state : state);
    const isExplained = settings.wantsRemarks || settings.reportFile !== undefined;
    const { allocation, stats } = await runPipeline(
      opened.fn,
      opened.target,
      settings.options,
      isExplained ? listen : undefined,
    );
    const remarks = state && (await explainAllocation(state, opened, settings));
    allocating = undefined;
    const commands = opened.write(allocation);
    const written = remarks ? Buffer.concat([remarks, commands]) : commands;
    appendStats(settings, opened.target.name, stats);
    const warnings = idleOptionNotices(settings.options, '--spillway-');
    // A view would take all of its buffer along to the other thread.
    const whole = written.length === written.buffer.byteLength ? written : new Uint8Array(written);
    return { kind: 'served', body: whole, notices: opened.notices, warnings };
  } catch (error) {
    if (error instanceof StaleThread) return { kind: 'stale' };
    const failure = describeFailure(error, functionNameIn(given));
    if (failure.kind === 'refused' || !request) return failure;
    const sir = allocating && reproducerOf(allocating.fn, allocating.target);
    const { message } = saveFault({ ...failure, sir, request }, { ...settings?.options, target: settings?.target });
    return { ...failure, message };
  }
}

/** A thread's task. The thread checks the version, since it may have been started after the bundle was replaced. */
export async function serveRequest(payload: Uint8Array): Promise<Service> {
  const request = parseRequest(payload);
  const { version } = request.settings;
  if (version === buildId()) return serveFunction(request, payload);
  const cause = `this server is build ${buildId()} of Spillway, but the request is for ${JSON.stringify(version) ?? 'none'}`;
  const advice = 'if the flags came from `spillway flags`, ask for them again';
  return describeFailure(new InputError(`${cause}; ${advice}`), functionNameIn(request.settings));
}
