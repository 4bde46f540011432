import { buildId } from '../build-id.js';
import { COMMAND_FILE } from '../command-file.js';
import { socketPath } from '../server/socket-path.js';
import type { OwnOptions } from './own-options.js';

/** Who reads the arguments. `link` is clang when it runs a linker that generates code. */
export const TOOLS = ['clang', 'link', 'llc', 'lld'] as const;
export type Tool = (typeof TOOLS)[number];

function pluginOptions({ settings, usesServer }: OwnOptions): string[] {
  return [
    `-spillway-command=${process.execPath}`,
    `-spillway-command=${COMMAND_FILE}`,
    ...(usesServer ? [`-spillway-socket=${socketPath()}`] : []),
    ...[['version', buildId()], ...settings].map(([name, value]) => `-spillway-setting=${name}=${value}`),
  ];
}

/** The arguments that make the tool load the plugin, and tell the plugin how to reach Spillway. */
export function pluginFlags(tool: Tool, plugin: string, options: OwnOptions): string[] {
  const own = pluginOptions(options);
  const forLinker = [`-load=${plugin}`, ...own].map((option) => `-plugin-opt=${option}`);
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
      return forLinker.flatMap((option) => ['-Xlinker', option]);
    case 'llc':
      return [`-load=${plugin}`, ...own];
    case 'lld':
      return forLinker;
  }
}
