import { existsSync } from 'node:fs';
import { resolve } from 'node:path';
import { UsageError } from '../errors.js';

const OWN_PREFIX = '--spillway-';
const SETTING = /^--spillway-(preset|objective|spiller|effort|seconds|jobs|target|disable|stats)=(.+)$/s;
const LLVM_OPTION = '--spillway-llvm=';
const REPORT = /^--spillway-report=(.+)$/s;
const VERSION = '--spillway-version';
const NO_SERVER = '--spillway-no-server';
const VERIFY = '--spillway-verify';
export const LEAVE_TO_LLVM = '--spillway-leave-to-llvm';
/** Names the folder for the report's parts of every `spillway cc` that is not told otherwise. */
export const REPORT_FOLDER_VARIABLE = 'SPILLWAY_REPORT_DIR';

export interface OwnOptions {
  /** The arguments that are not Spillway's. */
  readonly others: string[];
  /** For the allocator, by the names of `spillway allocate`'s options. */
  readonly settings: Map<string, string>;
  llvmFolder: string | undefined;
  /** A page to write, or a folder for the parts of one. */
  report?: string;
  printsVersion?: boolean;
  /** Whether the plugin proves the emitted instructions against those that it sent. */
  verifies?: boolean;
  leaveToLlvm: boolean;
  usesServer: boolean;
}

/** The server has a working folder of its own. */
function absolute(name: string, value: string): string {
  return name === 'stats' || (name === 'target' && /[./]/.test(value) && existsSync(value)) ? resolve(value) : value;
}

export function takeOwnOptions(args: readonly string[]): OwnOptions {
  const { SPILLWAY_LLVM: llvmFolder, SPILLWAY_SERVER: server } = process.env;
  const usesServer = !['off', '0', 'no', 'false'].includes(server?.toLowerCase() ?? '');
  const options: OwnOptions = { others: [], settings: new Map(), llvmFolder, leaveToLlvm: false, usesServer };
  for (const argument of args) {
    const [, name, value] = SETTING.exec(argument) ?? [];
    if (!argument.startsWith(OWN_PREFIX)) options.others.push(argument);
    else if (argument === LEAVE_TO_LLVM) options.leaveToLlvm = true;
    else if (argument === NO_SERVER) options.usesServer = false;
    else if (argument.startsWith(LLVM_OPTION)) options.llvmFolder = argument.slice(LLVM_OPTION.length);
    else if (argument === VERIFY) options.verifies = true;
    else if (argument === VERSION) options.printsVersion = true;
    else if (REPORT.test(argument)) options.report = argument.replace(REPORT, '$1');
    else if (name) options.settings.set(name, absolute(name, value));
    else throw new UsageError(`unknown option ${argument}; see spillway cc --help`);
  }
  return options;
}
