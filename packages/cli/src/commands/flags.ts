import { InputError } from '@spillway/ir';
import type { Command } from 'commander';
import { takeOwnOptions } from '../cc/own-options.js';
import { findToolchain } from '../cc/plugin-cache.js';
import { pluginFlags, TOOLS } from '../cc/plugin-flags.js';
import { NO_HEADERS } from '../cc/run-cc.js';
import { UsageError } from '../errors.js';
import { OWN_OPTIONS } from './cc.js';

const HELP = `
Tools:
  clang     clang or clang++, compiling (the default)
  link      clang or clang++, linking with -flto and lld
  link-gnu  the same with GNU ld or gold
  llc       llc
  lld       ld.lld, run directly on bitcode

Options of spillway cc:
${OWN_OPTIONS}

Examples:
  clang-22 $(spillway flags) -O2 -c main.c
  clang-22 $(spillway flags link) -O2 -flto -fuse-ld=lld main.o util.o
  llc-22 $(spillway flags llc --spillway-preset=aggressive) main.ll`;

function quoted(word: string): string {
  return /^[\w@%+=:,./-]+$/.test(word) ? word : `'${word.replaceAll("'", "'\\''")}'`;
}

export function addFlagsCommand(program: Command): void {
  program
    .command('flags')
    .description("print the arguments that make LLVM's own tools allocate with Spillway")
    .argument('[tool...]', TOOLS.join(', '))
    .allowUnknownOption()
    .addHelpText('after', HELP)
    .action(async (args: string[]) => {
      const options = takeOwnOptions(args);
      if (options.report !== undefined) throw new UsageError('only spillway cc writes a report');
      const tools = (options.others.length > 0 ? options.others : ['clang']).map((name) => {
        const tool = TOOLS.find((own) => own === name);
        if (!tool) throw new UsageError(`unknown tool or option ${name}; the tools are ${TOOLS.join(', ')}`);
        return tool;
      });
      const { plugin } = await findToolchain(options.llvmFolder);
      if (!plugin) throw new InputError(`${NO_HEADERS}, so the plugin cannot be built`);
      process.stdout.write(
        `${tools
          .flatMap((tool) => pluginFlags(tool, plugin, options))
          .map(quoted)
          .join(' ')}\n`,
      );
    });
}
