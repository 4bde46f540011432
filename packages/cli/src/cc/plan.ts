import { spawnSync } from 'node:child_process';
import { UsageError } from '../errors.js';

/** A command and its arguments. */
export type Job = readonly string[];

export interface Plan {
  readonly jobs: readonly Job[];
  /** All that clang's driver printed but the jobs: its version, then any warnings. */
  readonly remarks: readonly string[];
}

const QUOTED_WORD = /"((?:[^"\\]|\\.)*)"/gs;
const JOB = /^(?: "(?:[^"\\]|\\.)*")+\n/gms;

/**
 * Asks clang what it would run, so that every option, input and response file means just what it means to clang.
 * Nothing if clang rejects the command line. Intermediate files get names in `scratch`.
 */
export function planJobs(clang: string, args: readonly string[], scratch: string): Plan | undefined {
  // A warning may repeat an argument, which must not be able to pass for a job.
  if (args.some((argument) => argument.includes('\n "'))) {
    throw new UsageError('an argument of cc may not hold a line that begins with a space and a quotation mark');
  }
  const env = { ...process.env, TMPDIR: scratch };
  const { status, stderr } = spawnSync(clang, ['-###', ...args], { encoding: 'utf8', env, maxBuffer: Infinity });
  if (status !== 0) return undefined;
  const wordsOf = (line: string): Job =>
    [...line.matchAll(QUOTED_WORD)].map(([, word]) => word.replace(/\\(.)/gs, '$1'));
  return {
    jobs: (stderr.match(JOB) ?? []).map(wordsOf),
    remarks: stderr
      .replace(JOB, '')
      .split('\n')
      .filter((line) => line !== '' && line !== ' (in-process)'),
  };
}

export function valuesOf(job: Job, option: string): string[] {
  return job.filter((_, index) => job[index - 1] === option);
}

/** The option by which a job of clang's compiler proper asks for machine code, if it does. */
export function machineCodeAction(job: Job): string | undefined {
  return job[1] === '-cc1' ? job.find((word) => word === '-emit-obj' || word === '-S') : undefined;
}
