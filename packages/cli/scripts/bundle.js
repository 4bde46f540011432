// Bundles the command from the sources. Usage: node bundle.js [OUTPUT_FOLDER], by default the root's dist.
import { build } from 'esbuild';
import { rmSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { CACHE_FILE, CODE_FILE, loadCommand } from './load-command.js';

const root = fileURLToPath(new URL('../../..', import.meta.url));
const outdir = resolve(process.argv[2] ?? join(root, 'dist'));

/** Reading descriptions takes half of all the code, and few runs need it. */
const DESCRIPTIONS_FILE = 'command.descriptions.cjs';
const descriptionsApart = {
  name: 'descriptions-apart',
  setup: (plugin) =>
    plugin.onResolve({ filter: /^@spillway\/target-descriptions\/load$/ }, () => ({
      path: `./${DESCRIPTIONS_FILE}`,
      external: true,
    })),
};

function bundle(source, output, options) {
  return build({
    absWorkingDir: root,
    entryPoints: [join('packages/cli', source)],
    outfile: join(outdir, output),
    bundle: true,
    format: 'esm',
    platform: 'node',
    target: 'node20',
    conditions: ['@spillway/source'],
    external: ['highs', 'ts-morph', 'piscina'],
    logLevel: 'warning',
    ...options,
  });
}

rmSync(join(outdir, CACHE_FILE), { force: true });
await Promise.all([
  bundle('scripts/launcher.js', 'spillway.js'),
  // Only a script's bytecode can be saved, and a script cannot import.
  bundle('src/main.ts', CODE_FILE, {
    format: 'cjs',
    supported: { 'dynamic-import': false },
    define: { 'import.meta.url': 'commandUrl' },
    banner: { js: '(function (module, require, commandUrl) {' },
    footer: { js: '})' },
    minifyWhitespace: true,
    lineLimit: 120,
    plugins: [descriptionsApart],
  }),
  bundle('../target-descriptions/src/load.ts', DESCRIPTIONS_FILE, { format: 'cjs' }),
  bundle('src/allocate/worker.ts', 'worker.js', {
    banner: {
      js: "import { createRequire as createBundleRequire } from 'node:module'; const require = createBundleRequire(import.meta.url);",
    },
  }),
]);

// V8 compiles a function when it first runs, so the bytecode is saved after a run of the main job.
const { script, main } = loadCommand(pathToFileURL(join(outdir, '/')));
const scratch = join(outdir, 'warm-up.mir');
for (const preset of ['jit', 'balanced']) {
  process.exitCode ||= await main([
    'allocate',
    join(root, 'packages/cli/example/sensor.mir'),
    '--preset',
    preset,
    '-o',
    scratch,
  ]);
}
rmSync(scratch, { force: true });
writeFileSync(join(outdir, CACHE_FILE), script.createCachedData());
