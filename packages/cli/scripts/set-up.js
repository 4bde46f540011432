// Installs the dependencies if they are missing or older than the lock file, so that a fresh clone needs only Node.
import { spawnSync } from 'node:child_process';
import { statSync } from 'node:fs';

const changed = (path) => statSync(path, { throwIfNoEntry: false })?.mtimeMs;
const installed = changed('node_modules/.package-lock.json');

if (installed === undefined || installed < changed('package-lock.json')) {
  console.error('Installing dependencies');
  const args = [installed === undefined ? 'ci' : 'install', '--include=dev', '--no-audit', '--no-fund'];
  const { status } = spawnSync('npm', args, { stdio: ['ignore', 2, 2], shell: process.platform === 'win32' });
  process.exitCode = status ?? 1;
}
