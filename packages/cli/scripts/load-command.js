import { createRequire } from 'node:module';
import { fileURLToPath } from 'node:url';

const require = createRequire(import.meta.url);
// Importing these as modules would load all their lazy parts too.
const { existsSync, readFileSync } = require('node:fs');
const { Script } = require('node:vm');

export const CODE_FILE = 'command.cjs';
export const CACHE_FILE = 'command.cache';

/**
 * Loads the bundled command from a folder, with the bytecode that bundling saved, since compiling is a large part of a
 * small run. V8 rejects the bytecode of another version of itself, and then compiles as usual.
 */
export function loadCommand(folder) {
  const url = new URL(CODE_FILE, folder);
  const cache = new URL(CACHE_FILE, folder);
  const script = new Script(readFileSync(url).toString(), {
    filename: fileURLToPath(url),
    cachedData: existsSync(cache) ? readFileSync(cache) : undefined,
  });
  const module = {};
  script.runInThisContext()(module, createRequire(url), url.href);
  return { script, main: module.exports.main, runAsProcess: module.exports.runAsProcess };
}
