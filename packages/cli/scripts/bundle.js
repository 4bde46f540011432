// Bundles the command from the sources. Usage: node bundle.js [OUTPUT_FOLDER], by default the root's dist.
import { build } from 'esbuild';
import { readdirSync, rmSync } from 'node:fs';
import { basename, join, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';

const root = fileURLToPath(new URL('../../..', import.meta.url));
const outdir = resolve(process.argv[2] ?? join(root, 'dist'));

const { metafile } = await build({
  absWorkingDir: root,
  entryPoints: { spillway: 'packages/cli/src/spillway.ts', worker: 'packages/cli/src/allocate/worker.ts' },
  outdir,
  bundle: true,
  // What a small run does not need is imported lazily, and so lands in chunks that Node never has to parse.
  splitting: true,
  format: 'esm',
  platform: 'node',
  target: 'node20',
  conditions: ['@spillway/source'],
  external: ['highs', 'ts-morph', 'piscina'],
  banner: {
    js: "import { createRequire as createBundleRequire } from 'node:module'; const require = createBundleRequire(import.meta.url);",
  },
  metafile: true,
  logLevel: 'warning',
});

const written = new Set(Object.keys(metafile.outputs).map((path) => basename(path)));
for (const name of readdirSync(outdir)) {
  if (/-[A-Z0-9]{8}\.js$/.test(name) && !written.has(name)) rmSync(join(outdir, name), { force: true });
}
