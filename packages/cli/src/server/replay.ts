import { InputError } from '@spillway/ir';
import { readFileSync } from 'node:fs';
import { devNull } from 'node:os';
import { describeSystemError, InternalFault } from '../errors.js';
import { writeOutputs } from '../io/write-outputs.js';
import { parseRequest, type Request } from './frames.js';
import { serveFunction } from './serve-request.js';

function readRequest(file: string): Request {
  try {
    return parseRequest(new Uint8Array(readFileSync(file)));
  } catch (error) {
    if (error instanceof InputError) throw new InputError(`${file} is not a saved request: ${error.message}`);
    throw describeSystemError(`read ${file}`, error);
  }
}

/** Serves a saved request on this thread, whichever build it was for. It writes no file that the request names. */
export async function replay(file: string, output: string | undefined): Promise<void> {
  const { settings, body } = readRequest(file);
  const stats = settings.stats === undefined ? undefined : devNull;
  const service = await serveFunction({ settings: { ...settings, stats }, body });
  if (service.kind === 'stale') throw new InputError('the files of the target changed while they were read');
  if (service.kind === 'refused') throw new InputError(service.message);
  if (service.kind === 'fault') throw new InternalFault(`${service.message}\n${service.stack}`);
  for (const notice of service.notices) console.error(`spillway: ${notice}`);
  const chunks = [output === undefined ? 'The function is allocated, without a fault.\n' : service.body];
  await writeOutputs([{ path: output ?? '-', chunks }]);
}
