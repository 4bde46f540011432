// Packs every published package, which must be built, into dist/packages.
import { mkdirSync, rmSync } from 'node:fs';
import { packages, ROOT, run, TARBALLS } from './workspace.js';

rmSync(TARBALLS, { recursive: true, force: true });
mkdirSync(TARBALLS, { recursive: true });
const workspaces = packages.map(({ name }) => `--workspace=${name}`);
await run(ROOT, 'npm', 'pack', '--ignore-scripts', '--pack-destination', TARBALLS, ...workspaces);
console.log(`Packed ${packages.length} packages into ${TARBALLS}`);
