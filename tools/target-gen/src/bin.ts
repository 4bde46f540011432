#!/usr/bin/env node
import { InputError } from '@spillway/ir';
import { Command, Option } from 'commander';
import { generateFiles, type GenerateFilesOptions } from './files.js';

function run(descriptions: string[], options: Omit<GenerateFilesOptions, 'descriptions'>): void {
  try {
    const stale = generateFiles({ ...options, descriptions });
    for (const path of stale) console.error(options.check ? `${path} is stale: generate it again` : `wrote ${path}`);
    if (options.check && stale.length > 0) process.exitCode = 1;
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    console.error(error.message);
    process.exitCode = 1;
  }
}

new Command('spillway-target-gen')
  .description('Generate typed target tables from machine descriptions.')
  .argument('<descriptions...>', 'YAML files')
  .requiredOption('-o, --out-dir <folder>', 'where the modules go')
  .addOption(new Option('--language <name>', 'the language of the modules').choices(['ts', 'js']).default('ts'))
  .option('--types-from <module>', 'where the modules import the type TargetTable from')
  .option('--schema <file>', 'also write the JSON Schema of descriptions')
  .option('--check', 'write nothing, and exit 1 if a file is stale')
  .addHelpText('after', '\nExample:\n  spillway-target-gen dsp.yaml -o src --check')
  .exitOverride(({ exitCode }) => process.exit(exitCode === 0 ? 0 : 2))
  .action(run)
  .parse();
