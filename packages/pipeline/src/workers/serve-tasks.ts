import { getHeapStatistics } from 'node:v8';
import { parentPort } from 'node:worker_threads';

export type Answer<Result> = ({ readonly result: Result } | { readonly error: unknown }) & {
  /** The thread holds so much memory that it should make way for a new one. */
  readonly bloated: boolean;
};

/** Neither an idle thread's heap nor the memory of HiGHS shrinks again after one very large function. */
const MOST_KEPT_BYTES = 2 ** 30;

function isBloated(): boolean {
  const heap = getHeapStatistics();
  return heap.total_heap_size + heap.external_memory > MOST_KEPT_BYTES;
}

/** Makes this thread one of a `WorkerPool`, which hands it tasks one after another. */
export function serveTasks<Task, Result>(perform: (task: Task) => Result | Promise<Result>): void {
  const port = parentPort;
  if (!port) throw new Error('serveTasks is for the script of a WorkerPool, not for the main thread');
  async function answer(task: Task): Promise<void> {
    try {
      port!.postMessage({ result: await perform(task), bloated: isBloated() } satisfies Answer<Result>);
    } catch (error) {
      port!.postMessage({ error, bloated: isBloated() } satisfies Answer<Result>);
    }
  }
  let earlier = Promise.resolve();
  port.on('message', (task: Task) => (earlier = earlier.then(() => answer(task))));
}
