import { InputError } from '@spillway/ir';
import { closeSync, openSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { ExitCode, JobFailure } from '../../errors.js';
import { writeOutputs } from '../../io/write-outputs.js';
import { llcOptions, lostOption, rewriterPass } from './llc-options.js';
import { LEAVE_TO_LLVM } from '../own-options.js';
import { machineCodeAction, valuesOf, type Job } from '../plan.js';
import type { Session } from './session.js';
import { applyWarningOptions } from './warnings.js';

export interface CompileSettings {
  readonly llc: string;
  /** The command that allocates, without its input and output. */
  readonly allocate: Job;
  readonly leaveToLlvm: boolean;
}

/** What LLVM 22 loses in MIR text. Found in the IR, where the advice can be about the source. */
const UNPRINTABLE = [
  {
    pattern: /^ +%\S+ = landingpad /m,
    cause: 'exception handlers (landing pads)',
    remedy: 'Compile with -fno-exceptions',
  },
  { pattern: /^ +(%\S+ = )?callbr /m, cause: 'asm goto', remedy: 'Do without it' },
];

/** Says that a file goes to LLVM's allocator if the user allowed that, and refuses the file if not. */
export function leaveOrRefuse(leaveToLlvm: boolean, cause: string, remedy: string): void {
  if (!leaveToLlvm)
    throw new InputError(`${cause}. ${remedy}, or pass ${LEAVE_TO_LLVM} to let LLVM allocate such files.`);
  console.error(`spillway: ${cause}; left to LLVM's allocator`);
}

async function runLlc(command: Job, job: Job, session: Session): Promise<void> {
  const path = join(session.scratch, 'llc.log');
  const log = openSync(path, 'w');
  const failure = await session.run(command, ['inherit', 'inherit', log]).catch((error: Error) => error);
  closeSync(log);
  const { text, hasError } = applyWarningOptions(readFileSync(path, 'utf8'), job);
  process.stderr.write(text);
  if (failure) throw failure;
  if (hasError) throw new JobFailure(ExitCode.Refused);
}

/** Does one job of clang's with Spillway for its allocator: IR, MIR, allocated MIR, machine code. */
export async function compile(job: Job, session: Session, settings: CompileSettings): Promise<void> {
  const action = machineCodeAction(job);
  const source = job[job.length - 1];
  const [ir, input, allocated, code] = ['module.ll', 'input.mir', 'allocated.mir', 'code'].map((name) =>
    join(session.scratch, name),
  );
  const emit = [
    `-filetype=${action === '-S' ? 'asm' : 'obj'}`,
    ...valuesOf(job, '-split-dwarf-output').map((path) => `-split-dwarf-output=${path}`),
  ];

  /** The arguments that take llc the rest of the way. */
  async function allocate(llc: Job, text: string): Promise<string[]> {
    const obstacle = UNPRINTABLE.find(({ pattern }) => pattern.test(text));
    if (obstacle) {
      leaveOrRefuse(settings.leaveToLlvm, `${source}: LLVM's MIR text cannot carry ${obstacle.cause}`, obstacle.remedy);
      return [ir];
    }
    // MIR text does not record that a function pushes its call arguments, so llc must not choose to.
    await runLlc([...llc, '-no-x86-call-frame-opt', '-stop-after=machine-scheduler', ir, '-o', input], job, session);
    try {
      await session.run([...settings.allocate, input, '-o', allocated]);
    } catch (error) {
      if (!(error instanceof JobFailure && error.status === ExitCode.Refused)) throw error;
      leaveOrRefuse(settings.leaveToLlvm, `${source}: Spillway refuses this file`, 'Avoid what is named above');
      return [ir];
    }
    return [`-start-after=${rewriterPass(job)}`, allocated];
  }

  const lost = lostOption(job);
  if (lost) {
    leaveOrRefuse(settings.leaveToLlvm, `${source}: the route through MIR text would lose ${lost}`, 'Drop it');
    return session.run(job);
  }
  await session.run(job.map((word, index) => (word === action ? '-emit-llvm' : job[index - 1] === '-o' ? ir : word)));
  const text = readFileSync(ir, 'latin1');
  const llc = [settings.llc, ...llcOptions(job, text)];
  await runLlc([...llc, ...(await allocate(llc, text)), ...emit, '-o', code], job, session);
  await writeOutputs([{ path: valuesOf(job, '-o')[0], chunks: [readFileSync(code)] }]);
}
