import { InputError } from '@spillway/ir';
import { statSync } from 'node:fs';
import { basename } from 'node:path';
import { buildId } from '../build-id.js';
import { JobFailure } from '../errors.js';
import { findTool, LLVM_VERSION } from './find-llvm.js';
import { generatingLinker } from './link-time.js';
import { REPORT_FOLDER_VARIABLE, takeOwnOptions, type OwnOptions } from './own-options.js';
import { findToolchain } from './plugin-cache.js';
import { pluginFlags } from './plugin-flags.js';
import { runClang } from './run-clang.js';

export const NO_HEADERS = `LLVM's headers are missing (on Debian: llvm-${LLVM_VERSION}-dev)`;
const REFUSAL = /error: spillway: (?!internal fault)(.*)/;

async function runThroughText(
  args: readonly string[],
  { settings, llvmFolder, leaveToLlvm, report, verifies }: OwnOptions,
): Promise<void> {
  if (report !== undefined)
    throw new InputError('a report of cc needs the plugin; for MIR text there is spillway allocate --report');
  if (verifies) throw new InputError('--spillway-verify needs the plugin');
  const { compileThroughText } = await import('./text/text-route.js');
  const allocate = [...settings].map(([name, value]) => `--${name}=${value}`);
  const tools = { clang: findTool('clang', llvmFolder), llc: findTool('llc', llvmFolder) };
  await compileThroughText(args, { ...tools, allocate, leaveToLlvm });
}

/** All that decides the code, short of the arguments and the files that they name. It is for compiler caches. */
async function printVersion({ llvmFolder }: OwnOptions): Promise<void> {
  const { clang, plugin } = await findToolchain(llvmFolder);
  const route =
    plugin && process.env.SPILLWAY_ROUTE !== 'text' ? basename(plugin) : `text ${clang} ${statSync(clang).mtimeMs}`;
  console.log(`spillway ${buildId()} ${route}`);
}

async function compile(options: OwnOptions, mode: readonly string[]): Promise<void> {
  const args = [...mode, ...options.others];
  if (process.env.SPILLWAY_ROUTE === 'text') return runThroughText(args, options);
  const { clang, plugin } = await findToolchain(options.llvmFolder);
  if (!plugin) {
    console.error(`spillway: ${NO_HEADERS}, so this goes through MIR text, which is slower and refuses more`);
    return runThroughText(args, options);
  }
  const linker = generatingLinker(clang, args);
  // The linker's come after the user's own options for it, but before a `--`.
  const end = options.others.includes('--') ? options.others.indexOf('--') : options.others.length;
  const others = [...options.others];
  others.splice(end, 0, ...(linker ? pluginFlags(linker, plugin, options) : []));
  const all = [...mode, ...pluginFlags('clang', plugin, options), ...others];
  let { status, errors } = await runClang(clang, all, options.leaveToLlvm);
  const refusal = status !== 0 && REFUSAL.exec(errors);
  if (refusal) {
    console.error(`spillway: ${refusal[1]}; left to LLVM's allocator`);
    ({ status, errors } = await runClang(clang, args));
  }
  if (errors !== '') process.stderr.write(errors);
  if (status !== 0) throw new JobFailure(status);
}

/** Does what clang would do with these arguments. `mode` goes before them, to choose the language. */
export async function runCc(given: readonly string[], mode: readonly string[] = []): Promise<void> {
  const options = takeOwnOptions(given);
  if (options.printsVersion) return printVersion(options);
  const folder = process.env[REPORT_FOLDER_VARIABLE];
  const report = options.report ?? (folder ? `${folder}/` : undefined);
  if (report === undefined) return compile(options, mode);
  const { collectReport } = await import('../report/collect.js');
  await collectReport(report, options.others, (parts) =>
    compile(
      { ...options, report, settings: new Map(options.settings).set('report', parts).set('folder', process.cwd()) },
      mode,
    ),
  );
}
