import assert from 'node:assert/strict';
import { copyFileSync, cpSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { packages, ROOT, run, tarballsFor } from '../workspace.js';
import { compile, install, newProject } from './project.js';

const EXAMPLES = join(ROOT, 'tools/examples');

test('the DSP tutorial, from new-target to an installed target package', async (t) => {
  const project = newProject(t);
  const dsp = join(project, 'dsp');
  const spillway = (...args) => run(project, join(project, 'node_modules/.bin/spillway'), ...args);
  await install(project, ...tarballsFor(['@spillway/cli']));
  await spillway('new-target', 'dsp');
  await install(dsp, '--save-dev', ...packages.map(({ tarball }) => tarball));
  assert.match(await run(dsp, 'npm', 'test'), /pass 3/);

  copyFileSync(join(EXAMPLES, 'dsp/target.yaml'), join(dsp, 'target.yaml'));
  await assert.rejects(run(dsp, 'npm', 'test'), /target\.js is stale/);
  await run(dsp, 'npm', 'run', 'generate');
  assert.match(await run(dsp, 'npm', 'test'), /pass 3/);

  await run(dsp, 'npm', 'pack');
  await install(project, join(dsp, 'spillway-target-dsp-0.1.0.tgz'));
  assert.match(await spillway('allocate', join(EXAMPLES, 'dsp/fir.sir'), '--target', 'spillway-target-dsp'), /= mac d/);
  writeFileSync(
    join(project, 'use.ts'),
    "import { table } from 'spillway-target-dsp';\nconsole.log(table.banks[0].name);",
  );
  await compile(project, 'use.ts');
  assert.equal(await run(project, process.execPath, 'use.js'), 'address\n');
});

test('the tiny compiler and the pipeline script compile and run against the tarballs', async (t) => {
  const project = newProject(t);
  const { dependencies } = JSON.parse(readFileSync(join(EXAMPLES, 'package.json'), 'utf8'));
  await install(project, '@types/node@20', ...tarballsFor(Object.keys(dependencies)));
  cpSync(join(EXAMPLES, 'src'), project, { recursive: true });
  await compile(project, '--types', 'node', 'tiny/main.ts', 'pipeline.ts');
  assert.match(await run(project, process.execPath, 'tiny/main.js', join(EXAMPLES, 'programs/numbers.tiny')), /idiv/);
  assert.match(await run(project, process.execPath, 'pipeline.js'), /warning: loop reloads/);
});
