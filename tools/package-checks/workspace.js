import { execFile } from 'node:child_process';
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

export const ROOT = fileURLToPath(new URL('../..', import.meta.url));
export const TARBALLS = join(ROOT, 'dist/packages');

function describePackage(folder) {
  const manifest = JSON.parse(readFileSync(join(folder, 'package.json'), 'utf8'));
  const { name, version, exports = {} } = manifest;
  const entries = Object.entries(exports)
    .filter(([, conditions]) => conditions.types)
    .map(([subpath, { types }]) => ({ subpath, specifier: name + subpath.slice(1), types }));
  const tarball = join(TARBALLS, `${name.slice(1).replace('/', '-')}-${version}.tgz`);
  return { name, folder, manifest, entries, tarball };
}

/** The packages that are published. */
export const packages = ['packages', 'tools']
  .flatMap((group) => readdirSync(join(ROOT, group)).map((name) => join(ROOT, group, name)))
  .filter((folder) => existsSync(join(folder, 'package.json')))
  .map(describePackage)
  .filter(({ manifest }) => !manifest.private);

/** The tarballs of those of `names` that are ours, and of all that they depend on. */
export function tarballsFor(names) {
  const wanted = new Set(names);
  const tarballs = [];
  for (const name of wanted) {
    const found = packages.find((each) => each.name === name);
    if (!found) continue;
    tarballs.push(found.tarball);
    for (const dependency of Object.keys(found.manifest.dependencies ?? {})) wanted.add(dependency);
  }
  return tarballs;
}

/** What `npm run` adds would let a project outside the checkout find the checkout's settings and commands. */
const environment = {
  ...Object.fromEntries(
    Object.entries(process.env).filter(
      ([name]) => !/^(npm_(package_|config_local_prefix)|NODE_(PATH|TEST))/.test(name),
    ),
  ),
  PATH: process.env.PATH.split(':')
    .filter((folder) => !folder.includes('node_modules'))
    .join(':'),
};

/** Resolves to the standard output. A failure carries both streams in its message. */
export function run(cwd, command, ...args) {
  return new Promise((resolve, reject) => {
    execFile(command, args, { cwd, env: environment, maxBuffer: 1e8 }, (error, stdout) =>
      error ? reject(new Error(`${error.message}\n${stdout}`)) : resolve(stdout),
    );
  });
}
