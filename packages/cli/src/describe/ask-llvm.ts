import { InputError } from '@spillway/ir';
import { spawnSync } from 'node:child_process';
import { findTool } from '../cc/find-llvm.js';
import { findToolchain } from '../cc/plugin-cache.js';
import { NO_HEADERS } from '../cc/run-cc.js';
import { UsageError } from '../errors.js';
import type { Facts } from './facts.js';

export interface MachineChoice {
  readonly triple: string;
  readonly cpu?: string;
  readonly features?: string;
  readonly abi?: string;
}

const LEAF_FUNCTION = 'define void @leaf() nounwind { ret void }';
const MAX_OUTPUT_BYTES = 1 << 28;

/** The words end up in a pattern and in comments, and an empty triple would mean the host's. */
function checkWords({ triple, cpu, features, abi }: MachineChoice): void {
  for (const [kind, word] of Object.entries({ triple, CPU: cpu, ABI: abi })) {
    if (word !== undefined && !/^\w[\w.+-]*$/.test(word)) throw new UsageError(`"${word}" is no ${kind}'s name`);
  }
  if (features !== undefined && !/^[+-][\w.-]+(,[+-][\w.-]+)*$/.test(features)) {
    throw new UsageError(`"${features}" is not a list of features such as +m,-c`);
  }
}

/** llc only warns of a CPU, a feature or an ABI that it cannot use, and goes on without it. */
function explain(complaint: string, { triple }: MachineChoice): string {
  if (/unable to get target/.test(complaint))
    return `LLVM has no target for ${triple}; llc --version lists those it has`;
  const [, name, kind] = /'(.*)' is not a recognized (processor|feature)/.exec(complaint) ?? [];
  if (kind) return `${triple} has no ${kind} ${name}; llc -mtriple=${triple} -mcpu=help lists them`;
  if (/-regalloc not supported/.test(complaint)) return `LLVM lets no other register allocator serve ${triple}`;
  return `LLVM cannot describe ${triple}: ${complaint.split('\n')[0]}`;
}

export async function askLlvm(choice: MachineChoice): Promise<Facts> {
  checkWords(choice);
  const { triple, cpu, features, abi } = choice;
  const folder = process.env.SPILLWAY_LLVM;
  const llc = findTool('llc', folder);
  const { plugin } = await findToolchain(folder);
  if (!plugin) throw new InputError(`cannot read LLVM's register tables: ${NO_HEADERS}`);
  const options = Object.entries({ mtriple: triple, mcpu: cpu, mattr: features, 'target-abi': abi }).flatMap(
    ([name, value]) => (value === undefined ? [] : `-${name}=${value}`),
  );
  const { status, signal, stdout, stderr } = spawnSync(
    llc,
    [`-load=${plugin}`, '-regalloc=spillway-describe', ...options, '-o', '/dev/null'],
    { input: LEAF_FUNCTION, encoding: 'utf8', maxBuffer: MAX_OUTPUT_BYTES },
  );
  if (status !== 0 || stderr !== '') {
    throw new InputError(explain(stderr.trim() || `llc ended with ${signal ?? status}`, choice));
  }
  if (stdout === '') throw new InputError(`LLVM allocates no registers for ${triple}, so there is nothing to describe`);
  return JSON.parse(stdout) as Facts;
}
