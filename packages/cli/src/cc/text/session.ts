import { spawn, type ChildProcess, type StdioOptions } from 'node:child_process';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { describeSystemError, ExitCode, JobFailure } from '../../errors.js';
import { STOP_SIGNALS } from '../../io/write-outputs.js';
import type { Job } from '../plan.js';

/** A scratch folder and the tools that run in turn. A signal stops the tool and removes the folder. */
export class Session {
  readonly scratch: string;
  private running: ChildProcess | undefined;

  constructor(private readonly verbose: boolean) {
    try {
      this.scratch = mkdtempSync(join(tmpdir(), 'spillway-cc-'));
    } catch (error) {
      throw describeSystemError(`make a folder in ${tmpdir()}`, error);
    }
    for (const signal of STOP_SIGNALS) process.on(signal, this.stop);
  }

  /** Runs a job, never through a shell, and throws `JobFailure` unless it succeeds. */
  run(job: Job, stdio: StdioOptions = 'inherit'): Promise<void> {
    // In clang's own form, since CMake reads the linker's line.
    if (this.verbose)
      console.error(job.map((word) => ` ${/[ "\\$]/.test(word) ? JSON.stringify(word) : word}`).join(''));
    return new Promise((resolve, reject) => {
      this.running = spawn(job[0], job.slice(1), { stdio });
      this.running.on('error', (error) => reject(describeSystemError(`run ${job[0]}`, error)));
      this.running.on('close', (status, signal) => {
        if (signal) console.error(`spillway: ${job[0]} was stopped by ${signal}`);
        if (status === 0) resolve();
        else reject(new JobFailure(status ?? ExitCode.Fault));
      });
    });
  }

  close(): void {
    for (const signal of STOP_SIGNALS) process.off(signal, this.stop);
    rmSync(this.scratch, { recursive: true, force: true, maxRetries: 3 });
  }

  private readonly stop = (signal: NodeJS.Signals): void => {
    this.running?.kill(signal);
    this.close();
    process.kill(process.pid, signal);
  };
}
