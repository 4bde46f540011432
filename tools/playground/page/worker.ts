/** Does the work apart from the page, which stays usable during a long search and can end it. */
import { loadHighs } from '@spillway/spill-ilp';
import createHighs from 'highs';
import { stepsOfFunctions } from './function-steps.js';
import { isProblem, type Outcome, type Step, type Task } from './messages.js';
import { stepsOfProblem } from './problem-steps.js';

/** In base 64. The page sends it first. */
let wasm = '';

async function instantiate(imports: WebAssembly.Imports): Promise<WebAssembly.Instance> {
  const bytes = Uint8Array.from(atob(wasm), (character) => character.charCodeAt(0));
  return (await WebAssembly.instantiate(bytes, imports)).instance;
}

/** The package's types describe a CommonJS module, and leave out the hook that spares it a request. */
function create(): Promise<unknown> {
  return new Promise((resolve, reject) => {
    const instantiateWasm = (imports: WebAssembly.Imports, done: (instance: WebAssembly.Instance) => void): void =>
      void instantiate(imports).then(done, reject);
    (createHighs as unknown as (options: object) => Promise<unknown>)({ instantiateWasm }).then(resolve, reject);
  });
}

async function perform(task: Task): Promise<Outcome> {
  const steps: Step[] = [];
  try {
    const stepsOf = isProblem(task.text) ? stepsOfProblem : stepsOfFunctions;
    for await (const step of stepsOf(task, () => loadHighs(create))) steps.push(step);
    return { steps };
  } catch (error) {
    return { steps, error: error instanceof Error ? error.message : String(error) };
  }
}

addEventListener('message', ({ data }: MessageEvent<Task | string>) => {
  if (typeof data === 'string') wasm = data;
  else void perform(data).then((outcome) => postMessage(outcome));
});
