import { createRequire } from 'node:module';
import { fileURLToPath } from 'node:url';

const require = createRequire(import.meta.url);
// Importing these as modules would load all their lazy parts too.
const { existsSync, readFileSync } = require('node:fs');
const { Script } = require('node:vm');

export const WHOLE = { code: 'command.cjs', cache: 'command.cache' };
/** The commands that a build starts for every file, without the allocator. */
export const COMPILER = {
  code: 'command.compiler.cjs',
  cache: 'command.compiler.cache',
  commands: ['cc', 'c++', 'flags'],
};

/**
 * Loads the bundled command from a folder, with the bytecode that bundling saved, since compiling is a large part of a
 * small run. V8 rejects the bytecode of another version of itself, and then compiles as usual.
 */
export function loadCommand(folder, part = WHOLE) {
  const url = new URL(part.code, folder);
  const cache = new URL(part.cache, folder);
  const script = new Script(readFileSync(url).toString(), {
    filename: fileURLToPath(url),
    cachedData: existsSync(cache) ? readFileSync(cache) : undefined,
  });
  const module = {};
  script.runInThisContext()(module, createRequire(url), url.href);
  return { script, ...module.exports };
}
