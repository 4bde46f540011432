// The released allocator and the present one, bundled alike and loaded side by side.
import type { readMir } from '@spillway/llvm-mir';
import type { allocate } from '@spillway/pipeline';
import type { builtinTargets } from '@spillway/target-descriptions';
import { mkdirSync, readdirSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { cached } from './cache.js';
import { run } from './toolchain/index.js';

export const RELEASE = '24690cb';

export interface Library {
  readonly readMir: typeof readMir;
  readonly allocate: typeof allocate;
  readonly builtinTargets: typeof builtinTargets;
}

const ENTRY = Object.entries({ readMir: 'llvm-mir', allocate: 'pipeline', builtinTargets: 'target-descriptions' })
  .map(([name, from]) => `export { ${name} } from '@spillway/${from}';\n`)
  .join('');

const BUNDLING = [
  ...['--bundle', '--platform=node', '--format=esm', '--conditions=@spillway/source', '--log-level=error'],
  ...['--external:highs', '--alias:rxjs=./node_modules/rxjs/dist/esm/index.js'],
];

/** Bundles the packages that `folder` can import. Returns the bundle. */
async function bundleIn(folder: string): Promise<string> {
  const [entry, bundle] = [join(folder, 'entry.js'), join(folder, 'library.mjs')];
  mkdirSync(folder, { recursive: true });
  writeFileSync(entry, ENTRY);
  await run('node_modules/.bin/esbuild', [entry, ...BUNDLING, `--outfile=${bundle}`]);
  return bundle;
}

async function buildRelease(folder: string): Promise<void> {
  const [archive, scope] = [join(folder, 'release.tar'), join(folder, 'node_modules/@spillway')];
  mkdirSync(scope, { recursive: true });
  await run('git', ['archive', '-o', archive, RELEASE]);
  await run('tar', ['-xf', archive, '-C', folder]);
  for (const name of readdirSync(join(folder, 'packages'))) symlinkSync(`../../packages/${name}`, join(scope, name));
  await bundleIn(folder);
  // Its tests and packages must not be mistaken for the present ones.
  for (const name of readdirSync(folder)) if (name !== 'library.mjs') rmSync(join(folder, name), { recursive: true });
}

export const loadLibrary = (url: string): Promise<Library> => import(url) as Promise<Library>;

const urlOf = (bundle: string): string => pathToFileURL(resolve(bundle)).href;

export async function releaseUrl(cache: string): Promise<string> {
  return urlOf(join(await cached(join(cache, `release-${RELEASE}`), buildRelease), 'library.mjs'));
}

export async function presentUrl(): Promise<string> {
  return urlOf(await bundleIn('dist/bench/present'));
}
