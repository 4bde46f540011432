import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { createContext, Script } from 'node:vm';

const PROGRESS_SECONDS = 15;

export interface Failure {
  readonly message: string;
  /** What reproduces it, by the ending of the file's name. */
  readonly files: Readonly<Record<string, string>>;
}

/** A failure, or a word under which the case is counted. */
export type Outcome = Failure | string;

export interface CampaignOptions {
  readonly from: number;
  readonly count: number;
  readonly maxFailures: number;
  /** The folder for the files that reproduce failures. */
  readonly out: string;
}

const context = createContext({});
const callAction = new Script('action()');

/** Turns a hang into an error. Only a script's timeout can interrupt synchronous code. */
export function withDeadline<Result>(seconds: number, action: () => Result): Result {
  context.action = action;
  return callAction.runInContext(context, { timeout: seconds * 1000, displayErrors: false }) as Result;
}

export function describeFault(fault: unknown): string {
  return (fault as Error | undefined)?.stack ?? String(fault);
}

function save(folder: string, stem: string, { message, files }: Failure): string {
  mkdirSync(folder, { recursive: true });
  for (const [ending, text] of Object.entries({ ...files, '.txt': `${message}\n` })) {
    writeFileSync(join(folder, stem + ending), text);
  }
  return join(folder, stem + (Object.keys(files)[0] ?? '.txt'));
}

/** Runs a range of seeds and returns the number of failures. A case depends on its seed alone, so a range can be split. */
export async function runCampaign(
  name: string,
  { from, count, maxFailures, out }: CampaignOptions,
  runCase: (seed: number) => Outcome | Promise<Outcome>,
): Promise<number> {
  const tally = new Map<string, number>();
  const started = performance.now();
  let reported = started;
  let seed = from;
  const report = (): void => {
    reported = performance.now();
    const counts = [...tally].sort().map(([word, cases]) => `${cases} ${word}`);
    console.log(
      `${name}, seeds ${from} to ${seed - 1}, ${((reported - started) / 1000).toFixed(0)} s: ${counts.join(', ')}`,
    );
  };
  while (seed < from + count && (tally.get('FAILED') ?? 0) < maxFailures) {
    const outcome = await runCase(seed);
    const word = typeof outcome === 'string' ? outcome : 'FAILED';
    tally.set(word, (tally.get(word) ?? 0) + 1);
    if (typeof outcome !== 'string')
      console.log(`${save(out, `${name}-${seed}`, outcome)}: ${outcome.message.split('\n')[0]}`);
    seed++;
    if (performance.now() - reported > PROGRESS_SECONDS * 1000) report();
  }
  report();
  return tally.get('FAILED') ?? 0;
}
