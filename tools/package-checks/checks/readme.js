import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { run, tarballsFor } from '../workspace.js';
import { importedPackages, install } from './project.js';

/** Runs each `js` block as a module in the project, with whatever else of ours it imports. Returns their number. */
export async function runExamples(project, markdownFile) {
  const text = readFileSync(markdownFile, 'utf8');
  const examples = Array.from(text.matchAll(/^```js\r?\n(.*?)^```/gms), ([, code]) => code);
  const missing = examples.flatMap(importedPackages).filter((name) => !existsSync(join(project, 'node_modules', name)));
  if (missing.length > 0) await install(project, ...tarballsFor(missing));
  for (const [index, code] of examples.entries()) {
    writeFileSync(join(project, `example-${index}.mjs`), code);
    await run(project, process.execPath, `example-${index}.mjs`);
  }
  return examples.length;
}
