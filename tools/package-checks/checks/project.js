import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import ts from 'typescript';
import { ROOT, run } from '../workspace.js';

/** An empty project outside the checkout, which is removed when the test `t` ends. */
export function newProject(t) {
  const folder = mkdtempSync(join(tmpdir(), 'spillway-user-'));
  t.after(() => rmSync(folder, { recursive: true, force: true }));
  writeFileSync(join(folder, 'package.json'), '{ "private": true, "type": "module" }');
  return folder;
}

export function install(folder, ...args) {
  return run(folder, 'npm', 'install', '--prefer-offline', '--no-audit', '--no-fund', ...args);
}

/** The checkout's compiler on a project's files, with the packages' declarations checked too. */
export function compile(folder, ...args) {
  const tsc = join(ROOT, 'node_modules/typescript/bin/tsc');
  return run(folder, process.execPath, tsc, '--strict', '--module', 'node20', '--skipDefaultLibCheck', ...args);
}

/** The packages that JavaScript or TypeScript text imports. */
export function importedPackages(text) {
  return ts
    .preProcessFile(text, true, true)
    .importedFiles.map(({ fileName }) => /^(@[^/]+\/)?[^/]+/.exec(fileName)[0])
    .filter((name) => !/^(\.|node:)/.test(name));
}
