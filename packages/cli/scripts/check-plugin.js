// Holds the plugin's C++ to clang-format and clang-tidy. With --fix, it formats the files instead.
import { spawnSync } from 'node:child_process';
import { mkdtempSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

const folder = fileURLToPath(new URL('../plugin', import.meta.url));
const files = readdirSync(folder)
  .filter((name) => /\.(cpp|h)$/.test(name))
  .map((name) => join(folder, name));

function run(tool, args) {
  const { status, error } = spawnSync(tool, args, { stdio: 'inherit' });
  if (error) console.error(`cannot run ${tool}: ${error.message}`);
  if (status !== 0) process.exitCode = 1;
}

if (process.argv.includes('--fix')) {
  run('clang-format-22', ['-i', ...files]);
} else {
  run('clang-format-22', ['--dry-run', '--Werror', ...files]);
  // As one unit, as it is built, so that LLVM's headers are read once.
  const scratch = mkdtempSync(join(tmpdir(), 'spillway-tidy-'));
  const unit = join(scratch, 'all.cpp');
  const includes = files.filter((file) => file.endsWith('.cpp')).map((file) => `#include "${file}" // NOLINT\n`);
  writeFileSync(unit, includes.join(''));
  const flags = spawnSync('llvm-config-22', ['--cxxflags'], { encoding: 'utf8' }).stdout?.trim() ?? '';
  const asSystem = flags.replaceAll(/(^| )-I/g, '$1-isystem').split(/\s+/);
  run('clang-tidy-22', ['--quiet', `--config-file=${join(folder, '.clang-tidy')}`, unit, '--', ...asSystem, '-Wall']);
  rmSync(scratch, { recursive: true });
}
