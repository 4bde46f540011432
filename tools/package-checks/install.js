// Installs packed packages into a project, with those of ours that they need. Usage: node install.js PROJECT PACKAGE...
import { copyFileSync, existsSync, mkdirSync } from 'node:fs';
import { basename, join, resolve } from 'node:path';
import { packages, run, tarballsFor } from './workspace.js';

/** The project keeps the tarballs, so that `npm ci` works there without this checkout. */
const VENDOR = 'vendor/spillway';

function refuse(cause) {
  console.error(`${cause}\nUsage: npm run install:into -- PROJECT PACKAGE...`);
  process.exit(2);
}

const [folder, ...given] = process.argv.slice(2);
if (given.length === 0) refuse("Name a project's folder and at least one package.");
const project = resolve(process.env.INIT_CWD ?? '', folder);
if (!existsSync(join(project, 'package.json'))) refuse(`${project} has no package.json; npm init makes one.`);
const names = given.map((name) => (name.startsWith('@') ? name : `@spillway/${name}`));
const known = packages.map(({ name }) => name);
const unknown = names.find((name) => !known.includes(name));
if (unknown) refuse(`There is no package ${unknown}. The packages are ${known.join(', ')}.`);

mkdirSync(join(project, VENDOR), { recursive: true });
const copies = tarballsFor(names).map((tarball) => {
  const copy = `./${VENDOR}/${basename(tarball)}`;
  copyFileSync(tarball, join(project, copy));
  return copy;
});
process.stdout.write(await run(project, 'npm', 'install', '--prefer-offline', '--no-audit', '--no-fund', ...copies));
