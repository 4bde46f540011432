import { InputError } from '@spillway/ir';
import type { Command } from 'commander';
import { basename } from 'node:path';
import { REPORT_FOLDER_VARIABLE } from '../cc/own-options.js';
import { runClang } from '../cc/run-clang.js';
import { JobFailure, UsageError } from '../errors.js';
import { withScratch } from '../io/scratch.js';
import { checkWritable, writeOutputs } from '../io/write-outputs.js';
import { readFolder, renderParts, type ReportPart } from '../report/parts.js';

const HELP = `
Examples:
  spillway report -o spills.html -- make -B CC=spillway-cc    build, and report on all that is compiled
  make CC="spillway-cc --spillway-report=$PWD/spills/"        or keep a folder up to date,
  spillway report -o spills.html --from spills                and make the page from it at any time`;

interface ReportFlags {
  readonly output: string;
  readonly from?: string;
}

function partsOfBuild([program, ...args]: readonly string[]): Promise<ReportPart[]> {
  return withScratch(async (folder) => {
    // What ccache answers from its store never reaches the allocator.
    const env = { ...process.env, [REPORT_FOLDER_VARIABLE]: folder, CCACHE_DISABLE: '1' };
    const { status } = await runClang(program, args, false, env);
    if (status !== 0) throw new JobFailure(status);
    return readFolder(folder);
  });
}

export function addReportCommand(program: Command): void {
  program
    .command('report')
    .description('write one page that ranks the functions of a whole build by their spills')
    .argument('[build...]', 'a command that compiles with spillway cc')
    .option('-o, --output <file>', 'the page', 'spillway-report.html')
    .option('--from <folder>', 'take what --spillway-report=FOLDER/ has left there, and run nothing')
    .passThroughOptions()
    .addHelpText('after', HELP)
    .action(async (build: string[], { output, from }: ReportFlags) => {
      if (build.length > 0 === (from !== undefined))
        throw new UsageError('report needs either a command that builds, or --from');
      checkWritable(output);
      const parts = from === undefined ? await partsOfBuild(build) : readFolder(from);
      if (parts.length === 0) {
        throw new InputError(
          from === undefined
            ? 'the build allocated no function; it must compile with spillway cc, and not be up to date already'
            : `${from} holds nothing from --spillway-report`,
        );
      }
      await writeOutputs([{ path: output, chunks: [renderParts(parts, basename(process.cwd()))] }]);
    });
}
