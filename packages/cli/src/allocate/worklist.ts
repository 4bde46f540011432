import { Progress } from '../io/progress.js';
import type { Allocated, Failure, Outcome } from './allocate-function.js';

/** Hands out a module's functions from either end of an order, collects their outcomes, and shows the progress. */
export class Worklist {
  private readonly progress: Progress;
  private readonly results: Allocated[];
  private failure: Failure | undefined;
  /** A function after one that failed is of no interest. One before it may fail too, and is then the one to name. */
  private wantedBefore: number;
  private first = 0;
  private end: number;
  private done = 0;

  constructor(
    private readonly names: readonly string[],
    private readonly order: readonly number[],
  ) {
    this.progress = new Progress(names.length);
    this.results = new Array<Allocated>(names.length);
    this.wantedBefore = this.end = names.length;
  }

  get outcome(): Allocated[] | Failure {
    return this.failure ?? this.results;
  }

  get waiting(): number {
    return this.end - this.first;
  }

  takeFirst(): number | undefined {
    return this.take(() => this.first++);
  }

  takeLast(): number | undefined {
    return this.take(() => --this.end);
  }

  private take(nextPlace: () => number): number | undefined {
    while (this.first < this.end) {
      const index = this.order[nextPlace()];
      if (index >= this.wantedBefore) continue;
      this.progress.show(this.done, this.names[index]);
      return index;
    }
    return undefined;
  }

  finish(index: number, outcome: Outcome): void {
    this.done++;
    if (outcome.snapshots) {
      this.progress.clear();
      process.stderr.write(outcome.snapshots);
    }
    if (outcome.kind === 'allocated') this.results[index] = outcome;
    else if (index < this.wantedBefore) [this.failure, this.wantedBefore] = [outcome, index];
  }

  /** Hands out no more. */
  close(): void {
    this.end = this.first;
    this.progress.clear();
  }
}
