// Runs an example on the packages' sources, so that nothing has to be built first.
import { buildSync } from 'esbuild';
import { rmSync } from 'node:fs';
import { fileURLToPath } from 'node:url';

const examples = new Map([
  ['tiny', 'src/tiny/main.ts'],
  ['pipeline', 'src/pipeline.ts'],
  ['splitting', 'src/splitting.ts'],
]);
const pathOf = (name) => fileURLToPath(new URL(name, import.meta.url));

const [name] = process.argv.splice(2, 1);
if (!examples.has(name)) {
  console.error('Usage: npm run example -- tiny PROGRAM.tiny\n       npm run example -- pipeline|splitting');
  process.exit(2);
}
const bundle = `./dist/${name}-${process.pid}.js`;
process.on('exit', () => rmSync(pathOf(bundle), { force: true }));
buildSync({
  entryPoints: [pathOf(examples.get(name))],
  outfile: pathOf(bundle),
  bundle: true,
  format: 'esm',
  platform: 'node',
  conditions: ['@spillway/source'],
  external: ['highs', 'rxjs'],
});
await import(bundle);
