// Bundles the fuzzer from the sources as they are now, and runs it. Each run has its own bundle, so several can overlap.
import { build } from 'esbuild';
import { rmSync } from 'node:fs';
import { fileURLToPath } from 'node:url';

const bundle = new URL(`dist/fuzz-${process.pid}.js`, import.meta.url);
await build({
  entryPoints: [fileURLToPath(new URL('src/main.ts', import.meta.url))],
  outfile: fileURLToPath(bundle),
  bundle: true,
  format: 'esm',
  platform: 'node',
  conditions: ['@spillway/source'],
  external: ['commander', 'highs', 'rxjs', 'yaml', 'zod'],
  logLevel: 'warning',
});
try {
  await import(bundle);
} finally {
  rmSync(bundle);
}
