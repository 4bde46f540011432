import type { Outcome, Task } from './messages.js';

/** Runs one task at a time on a worker. A new task ends the one before it. */
export class Runner {
  private readonly url: string;
  private worker: Worker | undefined;
  private isBusy = false;

  constructor(
    private readonly parts: { readonly worker: string; readonly wasm: string },
    private readonly onOutcome: (outcome: Outcome) => void,
  ) {
    this.url = URL.createObjectURL(new Blob([parts.worker], { type: 'text/javascript' }));
  }

  run(task: Task): void {
    if (this.isBusy) this.worker?.terminate();
    if (this.isBusy || !this.worker) this.worker = this.start();
    this.isBusy = true;
    this.worker.postMessage(task);
  }

  private start(): Worker {
    const worker = new Worker(this.url);
    const finish = (outcome: Outcome): void => {
      if (worker !== this.worker) return;
      this.isBusy = false;
      this.onOutcome(outcome);
    };
    worker.addEventListener('message', ({ data }) => finish(data));
    worker.addEventListener('error', ({ message }) =>
      finish({ steps: [], error: `the worker has failed: ${message}` }),
    );
    worker.postMessage(this.parts.wasm);
    return worker;
  }
}
