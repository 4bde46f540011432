import { COMMAND_FILE } from '../../command-file.js';
import { compile, leaveOrRefuse } from './compile.js';
import { machineCodeAction, planJobs } from '../plan.js';
import { Session } from './session.js';

export interface TextRouteOptions {
  /** The driver. For C++, name clang++ here, or put `--driver-mode=g++` first among the arguments. */
  readonly clang: string;
  readonly llc: string;
  /** Options for `spillway allocate`. */
  readonly allocate: readonly string[];
  /** Whether LLVM may allocate a file that this route refuses. */
  readonly leaveToLlvm: boolean;
}

/** Does what clang would do with these arguments, and allocates registers in MIR text between two runs of llc. */
export async function compileThroughText(args: readonly string[], options: TextRouteOptions): Promise<void> {
  const { clang, llc, allocate, leaveToLlvm } = options;
  const verbose = args.includes('-v');
  const session = new Session(verbose);
  try {
    const plan = args.includes('-###') ? undefined : planJobs(clang, args, session.scratch);
    if (plan?.jobs.some((job) => job[1] === '-cc1' && job.some((word) => word.startsWith('-flto=')))) {
      leaveOrRefuse(leaveToLlvm, 'with -flto the linker generates the code', 'Drop -flto');
    }
    if (!plan?.jobs.some(machineCodeAction)) return await session.run([clang, ...args]);
    for (const remark of plan.remarks) if (verbose || /\b(warning|note): /.test(remark)) console.error(remark);
    // A process of its own keeps this one free to clean up at once after Ctrl-C.
    const settings = { llc, leaveToLlvm, allocate: [process.execPath, COMMAND_FILE, 'allocate', ...allocate] };
    for (const job of plan.jobs) await (machineCodeAction(job) ? compile(job, session, settings) : session.run(job));
  } finally {
    session.close();
  }
}
