// Bundles the command from the sources. Usage: node bundle.js [OUTPUT_FOLDER], by default the root's dist.
import { build } from 'esbuild';
import { createHash } from 'node:crypto';
import { appendFileSync, cpSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { COMPILER, loadCommand, WHOLE } from './load-command.js';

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

const withoutAllocator = {
  name: 'without-allocator',
  setup: (plugin) =>
    plugin.onResolve(
      { filter: /\/commands\/(allocate|compare|report|server|solve|targets|describe|new-target)\.js$/ },
      () => ({
        external: true,
      }),
    ),
};

const HASH_PLACE = '<hash>';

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
    external: ['highs', 'ts-morph'],
    // For Node these are CommonJS, from which nothing unused can be dropped.
    alias: { rxjs: './node_modules/rxjs/dist/esm/index.js', tslib: './node_modules/tslib/tslib.es6.mjs' },
    logLevel: 'warning',
    ...options,
  });
}

/** Only a script's bytecode can be saved, and a script cannot import. */
function bundleAsScript(source, { code, cache }, ...plugins) {
  rmSync(join(outdir, cache), { force: true });
  return bundle(source, code, {
    format: 'cjs',
    supported: { 'dynamic-import': false },
    define: { 'import.meta.url': 'commandUrl', BUNDLE_HASH: 'commandHash' },
    banner: { js: `(function (module, require, commandUrl) {const commandHash = '${HASH_PLACE}';` },
    footer: { js: '})' },
    minifyWhitespace: true,
    lineLimit: 120,
    plugins: [descriptionsApart, ...plugins],
  });
}

const COMPILERS = ['cc', 'c++'];

await Promise.all([
  ...COMPILERS.map((name) =>
    bundle('scripts/compiler-launcher.js', `spillway-${name}.js`, { define: { COMMAND: JSON.stringify(name) } }),
  ),
  bundle('scripts/launcher.js', 'spillway.js'),
  bundle('scripts/worker-launcher.js', 'worker.js'),
  bundleAsScript('scripts/entry.js', WHOLE),
  bundleAsScript('src/main.ts', COMPILER, withoutAllocator),
  bundle('../target-descriptions/src/load.ts', DESCRIPTIONS_FILE, { format: 'cjs' }),
]);

rmSync(join(outdir, 'plugin'), { recursive: true, force: true });
cpSync(join(root, 'packages/cli/plugin'), join(outdir, 'plugin'), { recursive: true });

const read = (file) => readFileSync(join(outdir, file), 'utf8');
const contents = ['spillway.js', 'worker.js', WHOLE.code, DESCRIPTIONS_FILE].map(read).join('');
const hash = createHash('sha256').update(contents).digest('hex').slice(0, 16);
for (const { code } of [WHOLE, COMPILER]) writeFileSync(join(outdir, code), read(code).replace(HASH_PLACE, hash));

// A compiler cache knows a compiler by its executable alone, so that must change with all that is behind it.
const pluginFiles = readdirSync(join(outdir, 'plugin'))
  .sort()
  .map((name) => `plugin/${name}`);
const stamp = createHash('sha256').update(pluginFiles.map(read).join('')).digest('hex').slice(0, 16);
for (const suffix of ['', ...COMPILERS.map((name) => `-${name}`)])
  appendFileSync(join(outdir, `spillway${suffix}.js`), `// Build ${hash}, plugin ${stamp}\n`);

/** V8 compiles a function when it first runs, so the bytecode is saved after some typical runs, whose output is dropped. */
async function saveBytecode(part, runs) {
  const { script, main } = loadCommand(pathToFileURL(join(outdir, '/')), part);
  const { write } = process.stdout;
  process.stdout.write = (_, done) => void done?.();
  for (const args of runs) process.exitCode ||= await main(args);
  process.stdout.write = write;
  writeFileSync(join(outdir, part.cache), script.createCachedData());
}

const example = join(root, 'packages/cli/example/sensor.mir');
await saveBytecode(
  WHOLE,
  ['jit', 'balanced'].map((preset) => ['allocate', example, '--preset', preset]),
);
await saveBytecode(COMPILER, [['cc', '--help']]);
