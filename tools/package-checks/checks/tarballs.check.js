import { checkPackage, createPackageFromTarballData } from '@arethetypeswrong/core';
import assert from 'node:assert/strict';
import { existsSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { describe, test } from 'node:test';
import { publint } from 'publint';
import { formatMessage } from 'publint/utils';
import { packages, ROOT, run, tarballsFor } from '../workspace.js';
import { compile, importedPackages, install, newProject } from './project.js';
import { runExamples } from './readme.js';

const read = (...path) => readFileSync(join(...path), 'utf8');

function builtFiles(installed) {
  const names = readdirSync(join(installed, 'dist'), { recursive: true });
  return names.filter((name) => /\.(js|d\.ts)$/.test(name)).map((name) => join(installed, 'dist', name));
}

function checkDependencies(installed, { name, manifest }) {
  const imported = new Set(builtFiles(installed).flatMap((file) => importedPackages(read(file))));
  imported.delete(name);
  assert.deepEqual(Object.keys(manifest.dependencies ?? {}).sort(), [...imported].sort());
}

function checkSourceMaps(installed) {
  for (const file of builtFiles(installed)) {
    assert.match(read(file), /sourceMappingURL=/, file);
    for (const source of JSON.parse(read(`${file}.map`)).sources)
      assert.ok(existsSync(join(dirname(file), source)), `${file} maps to ${source}, which is not in the tarball`);
  }
}

function checkLinks(installed) {
  for (const [, path] of read(installed, 'README.md').matchAll(/\]\((?!https?:)([^)#]+)[^)]*\)/g))
    assert.ok(!path.startsWith('..') && existsSync(join(installed, path)), `${path} is not in the tarball`);
}

async function checkModuleSystems(project, { entries }) {
  const program = (load) =>
    entries
      .map(({ specifier }, at) => `${load(`entry${at}`, specifier)}\nconsole.log(Object.keys(entry${at}));\n`)
      .join('');
  const esm = program((name, specifier) => `import * as ${name} from '${specifier}';`);
  const commonJs = program((name, specifier) => `import ${name} = require('${specifier}');`);
  writeFileSync(join(project, 'import.mts'), esm);
  writeFileSync(join(project, 'require.cts'), commonJs);
  await compile(project, 'import.mts', 'require.cts');
  const imported = await run(project, process.execPath, 'import.mjs');
  assert.match(imported, /\w/);
  assert.equal(await run(project, process.execPath, 'require.cjs'), imported);
}

async function checkWithLinters({ tarball }) {
  const data = new Uint8Array(readFileSync(tarball));
  const { messages, pkg } = await publint({ pack: { tarball: data.buffer }, level: 'warning' });
  assert.deepEqual(
    messages.map((message) => formatMessage(message, pkg)),
    [],
  );
  const { types, problems } = await checkPackage(createPackageFromTarballData(data));
  assert.ok(types);
  // These two describe Node before 20.19, which had no `exports` or could not require an ES module.
  const applies = ({ kind, resolutionKind }) => resolutionKind !== 'node10' && kind !== 'CJSResolvesToESM';
  assert.deepEqual(problems.filter(applies), []);
}

describe('each tarball, installed outside the checkout', { concurrency: 2 }, () => {
  for (const each of packages) {
    test(each.name, async (t) => {
      const project = newProject(t);
      const installed = join(project, 'node_modules', each.name);
      await install(project, ...tarballsFor([each.name]));
      await t.test('declares exactly what it imports', () => checkDependencies(installed, each));
      await t.test('carries the licence', () => assert.equal(read(installed, 'LICENSE'), read(ROOT, 'LICENSE')));
      await t.test('carries the sources that its maps name', () => checkSourceMaps(installed));
      await t.test('loads with types from ESM and CommonJS', () => checkModuleSystems(project, each));
      await t.test('passes publint and Are The Types Wrong', () => checkWithLinters(each));
      await t.test('has a README whose links lead somewhere', () => checkLinks(installed));
      await t.test('has a README whose examples run', async () => {
        assert.ok((await runExamples(project, join(installed, 'README.md'))) > 0, 'there is no js example');
      });
    });
  }
});

test("the root README's examples run", async (t) => {
  await runExamples(newProject(t), join(ROOT, 'README.md'));
});

test('install:into brings what a package needs, and the project can install it again', async (t) => {
  const project = newProject(t);
  await run(ROOT, process.execPath, 'tools/package-checks/install.js', project, 'ssa');
  assert.doesNotMatch(read(project, 'package-lock.json'), /\.\.\//);
  await run(project, 'npm', 'ci', '--offline', '--no-audit');
  assert.match(
    await run(project, process.execPath, '--print', "Object.keys(require('@spillway/ssa'))"),
    /constructSsa/,
  );
});

test('a stack trace leads to the TypeScript source', async (t) => {
  const project = newProject(t);
  await install(project, ...tarballsFor(['@spillway/dominance']));
  const code = "require('@spillway/dominance').graphOf([])";
  await assert.rejects(
    run(project, process.execPath, '--enable-source-maps', '--input-type=commonjs', '--eval', code),
    /dominance\/src\/graph\.ts:\d+/,
  );
});
