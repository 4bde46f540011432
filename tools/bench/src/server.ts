// The benchmark's own server, so that starting, stopping and timing it disturbs no other build.
import { join } from 'node:path';
import { run } from './toolchain/index.js';

/** From here on, every `spillway cc` that this process starts uses a server in `scratch`. */
export function useOwnServer(scratch: string): void {
  process.env.SPILLWAY_SERVER_DIR = join(scratch, 'server');
}

export async function stopServer(spillway: string): Promise<void> {
  await run(process.execPath, [spillway, 'server', 'stop']);
}

/** Since it started. It must be running. */
export async function serverProcessorSeconds(spillway: string): Promise<number> {
  const status = await run(process.execPath, [spillway, 'server', 'status', '--json']);
  return (JSON.parse(status) as { processorSeconds: number }).processorSeconds;
}
