import { buildId } from '../build-id.js';
import { COMMAND_FILE } from '../command-file.js';
import { socketPath } from '../server/socket-path.js';
import type { OwnOptions } from './own-options.js';

/** Who reads the arguments. `link` is clang when it runs lld, and `link-gnu` when it runs GNU ld or gold with -flto. */
export const TOOLS = ['clang', 'link', 'link-gnu', 'llc', 'lld'] as const;
export type Tool = (typeof TOOLS)[number];

function pluginOptions({ settings, usesServer, verifies }: OwnOptions): string[] {
  return [
    `-spillway-command=${process.execPath}`,
    `-spillway-command=${COMMAND_FILE}`,
    ...(usesServer ? [`-spillway-socket=${socketPath()}`] : []),
    ...(verifies ? ['-spillway-verify'] : []),
    ...[['version', buildId()], ...settings].map(([name, value]) => `-spillway-setting=${name}=${value}`),
  ];
}

/** The arguments that make the tool load the plugin, and tell the plugin how to reach Spillway. */
export function pluginFlags(tool: Tool, plugin: string, options: OwnOptions): string[] {
  const own = pluginOptions(options);
  const forLinker = own.map((option) => `-plugin-opt=${option}`);
  const forLld = [`-plugin-opt=-load=${plugin}`, ...forLinker];
  switch (tool) {
    case 'clang':
      // A plain -mllvm would also reach the assembler, which has no plugin and would refuse the options.
      return [
        '--start-no-unused-arguments',
        `-fplugin=${plugin}`,
        ...own.flatMap((option) => ['-Xclang', '-mllvm', '-Xclang', option]),
        '--end-no-unused-arguments',
      ];
    case 'link':
      return forLld.flatMap((option) => ['-Xlinker', option]);
    case 'link-gnu':
      // Options belong to the last plugin before them, and these are for LLVM's.
      return [...forLinker, `-plugin=${plugin}`].flatMap((option) => ['-Xlinker', option]);
    case 'llc':
      return [`-load=${plugin}`, ...own];
    case 'lld':
      return forLld;
  }
}
