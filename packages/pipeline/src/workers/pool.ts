/**
 * The pool behind `allocateInWorkers`, the command and the server. A new thread spends seconds compiling the allocator
 * again. So, unlike a general pool, this one gives a task to the oldest free thread, and can let tasks wait for a warm
 * thread before it starts a cold one.
 */
import { Worker } from 'node:worker_threads';
import type { Answer } from './serve-tasks.js';

export interface PoolOptions {
  /** A module that calls `serveTasks`. */
  readonly script: URL;
  /** Its `workerData`. */
  readonly data?: unknown;
  readonly mostThreads: number;
  /** With more than 1, the default, a thread has its next tasks at hand while this one is busy. */
  readonly tasksPerThread?: number;
  /** Threads are added once tasks have been waiting for this much longer than none has. At once by default. */
  readonly patienceSeconds?: number;
}

/** The thread ended in the middle of the task. */
export class WorkerFailure extends Error {
  override readonly name: string = 'WorkerFailure';
  readonly outOfMemory: boolean;

  constructor(cause: Error & { readonly code?: string }) {
    const outOfMemory = cause.code === 'ERR_WORKER_OUT_OF_MEMORY';
    super(`a worker thread ${outOfMemory ? 'ran out of memory' : `died: ${cause.message}`}`, { cause });
    this.outOfMemory = outOfMemory;
  }
}

interface Order<Task, Result> {
  readonly task: Task;
  resolve(result: Result): void;
  reject(reason: unknown): void;
}

interface Thread<Task, Result> {
  readonly worker: Worker;
  /** The first is running. */
  readonly orders: Order<Task, Result>[];
  /** Takes no more tasks, and ends after those that it has. */
  retiring: boolean;
}

export class WorkerPool<Task, Result> {
  /** Oldest first. */
  private threads: Thread<Task, Result>[] = [];
  private waiting: Order<Task, Result>[] = [];
  /** Milliseconds: rises while tasks wait, and falls while none does. */
  private backlog = 0;
  private backlogNotedAt = 0;
  private growth: NodeJS.Timeout | undefined;

  /** Starts one thread. Threads without a task do not keep the process alive. */
  constructor(private readonly options: PoolOptions) {
    this.addThread();
  }

  get threadCount(): number {
    return this.threads.length;
  }

  /** Rejects with what the task throws, or with a `WorkerFailure`. Aborting a running task ends its thread. */
  run(task: Task, signal?: AbortSignal): Promise<Result> {
    let abort: () => void;
    const result = new Promise<Result>((resolve, reject) => {
      signal?.throwIfAborted();
      const order = { task, resolve, reject };
      signal?.addEventListener('abort', (abort = () => this.cancel(order, signal.reason)));
      this.noteBacklog();
      this.waiting.push(order);
      this.dispatch();
    });
    return signal ? result.finally(() => signal.removeEventListener('abort', abort)) : result;
  }

  /** Later tasks go to new threads. */
  renew(): void {
    for (const thread of this.threads) this.retire(thread);
    this.dispatch();
  }

  /** Ends every thread at once, and rejects the unfinished tasks. */
  async close(): Promise<void> {
    const stopping = this.threads.map((thread) => this.remove(thread));
    clearTimeout(this.growth);
    for (const order of this.waiting.splice(0)) order.reject(new Error('the pool of threads was closed'));
    await Promise.all(stopping);
  }

  private addThread(): void {
    const worker = new Worker(this.options.script, { workerData: this.options.data });
    const thread: Thread<Task, Result> = { worker, orders: [], retiring: false };
    worker.on('message', (answer: Answer<Result>) => this.finish(thread, answer));
    worker.on('error', (error: Error) => this.lose(thread, error));
    worker.on('exit', (status) => this.lose(thread, new Error(`it exited with status ${status}`)));
    worker.unref();
    this.threads.push(thread);
  }

  /** Its tasks wait again. */
  private remove(thread: Thread<Task, Result>): Promise<unknown> {
    this.noteBacklog();
    this.threads = this.threads.filter((other) => other !== thread);
    this.waiting.unshift(...thread.orders.splice(0));
    return thread.worker.terminate();
  }

  private retire(thread: Thread<Task, Result>): void {
    thread.retiring = true;
    if (thread.orders.length === 0) void this.remove(thread);
  }

  private finish(thread: Thread<Task, Result>, answer: Answer<Result>): void {
    const order = thread.orders.shift();
    if (!order) return;
    if ('error' in answer) order.reject(answer.error);
    else order.resolve(answer.result);
    if (thread.orders.length === 0) thread.worker.unref();
    if (answer.bloated || thread.retiring) this.retire(thread);
    this.dispatch();
  }

  private lose(thread: Thread<Task, Result>, cause: Error): void {
    if (!this.threads.includes(thread)) return;
    thread.orders.shift()?.reject(new WorkerFailure(cause));
    void this.remove(thread);
    this.dispatch();
  }

  private cancel(order: Order<Task, Result>, reason: unknown): void {
    order.reject(reason);
    this.noteBacklog();
    const thread = this.threads.find(({ orders }) => orders.includes(order));
    if (thread) void this.remove(thread);
    this.waiting = this.waiting.filter((other) => other !== order);
    this.dispatch();
  }

  private noteBacklog(): void {
    const now = performance.now();
    const passed = now - this.backlogNotedAt;
    this.backlog = Math.max(0, this.backlog + (this.waiting.length > 0 ? passed : -passed));
    this.backlogNotedAt = now;
  }

  private dispatch(): void {
    const { mostThreads, tasksPerThread = 1, patienceSeconds = 0 } = this.options;
    clearTimeout(this.growth);
    this.noteBacklog();
    this.handOut(1);
    while (this.waiting.length > 0 && this.threads.length < mostThreads) {
      const serving = this.threads.filter(({ retiring }) => !retiring).length;
      const patienceLeft = serving === 0 ? 0 : 1000 * patienceSeconds - this.backlog;
      if (patienceLeft > 0) {
        this.growth = setTimeout(() => this.dispatch(), patienceLeft);
        break;
      }
      // Doubling at most, since a few more warm threads may be all that a long queue needs.
      const more = Math.min(this.waiting.length, Math.max(1, serving), mostThreads - this.threads.length);
      for (let added = 0; added < more; added++) this.addThread();
      this.backlog = 0;
      this.handOut(1);
    }
    for (let load = 2; load <= tasksPerThread; load++) this.handOut(load);
  }

  /** Gives waiting tasks to the threads that have fewer than `load`. */
  private handOut(load: number): void {
    for (const { worker, orders, retiring } of this.threads) {
      while (!retiring && orders.length < load && this.waiting.length > 0) {
        const order = this.waiting.shift()!;
        try {
          worker.postMessage(order.task);
          if (orders.push(order) === 1) worker.ref();
        } catch (uncopyable) {
          order.reject(uncopyable);
        }
      }
    }
  }
}
