// Builds the playground from the sources, as one file. Usage: node build.js [FILE], by default dist/playground.html.
import { build } from 'esbuild';
import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';

const pathOf = (name) => fileURLToPath(new URL(name, import.meta.url));
const output = resolve(process.argv[2] ?? pathOf('../../dist/playground.html'));

async function bundle(name) {
  const { outputFiles } = await build({
    entryPoints: [pathOf(`page/${name}`)],
    bundle: true,
    minify: true,
    write: false,
    conditions: ['@spillway/source'],
    // HiGHS names these only where it finds itself in Node.
    external: ['node:*'],
    logLevel: 'warning',
  });
  return outputFiles[0].text;
}

const [style, script, worker] = await Promise.all(['style.css', 'main.ts', 'worker.ts'].map(bundle));
const wasm = readFileSync(new URL('highs.wasm', import.meta.resolve('highs'))).toString('base64');
const licence = readFileSync(new URL('../LICENSE', import.meta.resolve('highs')), 'utf8');
const parts = JSON.stringify({ worker, wasm }).replaceAll('<', '\\u003c');
const policy =
  "default-src 'none'; script-src 'unsafe-inline' 'wasm-unsafe-eval'; style-src 'unsafe-inline'; worker-src blob:";

mkdirSync(dirname(output), { recursive: true });
writeFileSync(
  output,
  `<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="${policy}">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>Spillway playground</title>
<style>${style}</style>
</head>
<body>
${readFileSync(pathOf('page/body.html'), 'utf8')}
<script type="application/json" id="parts">${parts}</script>
<script>${script}</script>
<!-- This page includes the npm package highs:
${licence}-->
</body>
</html>
`,
);
console.log(`Wrote ${output}`);
