import assert from 'node:assert/strict';
import { copyFileSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, test } from 'node:test';
import { pathToFileURL } from 'node:url';
import { ROOT, run, tarballsFor } from '../workspace.js';
import { install, newProject } from './project.js';

const EXAMPLE = join(ROOT, 'packages/cli/example/sensor.mir');

/** Reaches each part that is loaded late: HiGHS, the report, the description reader and the generator. */
async function tryCommand(project) {
  const spillway = (...args) => run(project, join(project, 'node_modules/.bin/spillway'), ...args);
  copyFileSync(EXAMPLE, join(project, 'in.mir'));
  const outputs = ['-o', 'out.mir', '--report', 'out.html', '--summary'];
  assert.match(await spillway('allocate', 'in.mir', '--spiller', 'ilp', ...outputs), /The checker proved/);
  assert.match(readFileSync(join(project, 'out.mir'), 'utf8'), /%stack\.\d/);
  assert.match(readFileSync(join(project, 'out.html'), 'utf8'), /low_pass/);
  for (const name of ['cc', 'c++'])
    assert.ok(
      (await run(project, join(project, `node_modules/.bin/spillway-${name}`), '--help')).includes(
        `spillway ${name} [`,
      ),
    );
  await spillway('new-target', 'mine');
  assert.match(await spillway('allocate', 'mine/example.sir', '--target', './mine'), /r0 = mul/);
}

/** A repository of the files as they are now, committed or not. */
async function snapshotRepository(folder) {
  const git = (...args) => run(ROOT, 'git', `--git-dir=${join(folder, '.git')}`, `--work-tree=${ROOT}`, ...args);
  await run(folder, 'git', 'init', '--quiet');
  await git('add', '--all');
  await git('-c', 'user.name=check', '-c', 'user.email=check@localhost', 'commit', '--no-gpg-sign', '-qm', 'Snapshot');
  return `git+${pathToFileURL(folder)}`;
}

describe('the command installs and allocates', { concurrency: 2 }, () => {
  test('from a local git URL', async (t) => {
    const project = newProject(t);
    await install(project, await snapshotRepository(newProject(t)));
    await tryCommand(project);
  });

  test("from the root's tarball", async (t) => {
    const project = newProject(t);
    const [{ filename }] = JSON.parse(await run(ROOT, 'npm', 'pack', '--json', '--pack-destination', project));
    await install(project, `./${filename}`);
    await tryCommand(project);
  });

  test('from the tarball of @spillway/cli', async (t) => {
    const project = newProject(t);
    await install(project, ...tarballsFor(['@spillway/cli']));
    await tryCommand(project);
  });
});
