// A script for a new Node process, which must load nothing but the library that it times.
export const COLD_COUNTS = [1, 10, 100];
/** How often the functions are allocated before their time counts as warm. */
export const WARM_UP_ROUNDS = 30;

/** Each is in milliseconds. */
export interface ColdTimes {
  readonly load: number;
  /** For each of `COLD_COUNTS`, the time of so many functions together. */
  readonly first: readonly number[];
  readonly warm: number;
}

/** Takes the library's URL, a file with the target and the functions, and the preset. Prints `ColdTimes`. */
export const COLD_SCRIPT = `
const [url, file, preset] = process.argv.slice(1);
const { target, functions } = (await import('node:v8')).deserialize((await import('node:fs')).readFileSync(file));
let started = performance.now();
const { allocate } = await import(url);
const load = performance.now() - started;
function round() {
  started = performance.now();
  return functions.map((fn) => (allocate(fn, target, { preset, check: false }), performance.now() - started));
}
const times = round();
for (let count = 1; count < ${WARM_UP_ROUNDS}; count++) round();
const first = ${JSON.stringify(COLD_COUNTS)}.map((count) => times[count - 1]);
console.log(JSON.stringify({ load, first, warm: round().at(-1) }));
`;
