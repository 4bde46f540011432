import type { SpillProblem } from './problem.js';

type VariableColumns = Pick<SpillProblem, 'weights' | 'runStart' | 'runFrom' | 'runTo' | 'chadStart' | 'chads'>;

/** Collects variables one after another: runs and chads in rising order, then `finishVariable`. */
export class VariableList {
  private readonly weights: number[] = [];
  private readonly runStart = [0];
  private readonly runFrom: number[] = [];
  private readonly runTo: number[] = [];
  private readonly chadStart = [0];
  private readonly chads: number[] = [];

  addRun(from: number, to: number): void {
    if (from >= to) return;
    const last = this.runTo.length - 1;
    if (last >= this.runStart[this.weights.length] && this.runTo[last] === from) this.runTo[last] = to;
    else {
      this.runFrom.push(from);
      this.runTo.push(to);
    }
  }

  addChad(point: number): void {
    this.chads.push(point);
  }

  finishVariable(weight: number): void {
    this.weights.push(weight);
    this.runStart.push(this.runFrom.length);
    this.chadStart.push(this.chads.length);
  }

  columns(): VariableColumns {
    return {
      weights: new Float64Array(this.weights),
      runStart: new Int32Array(this.runStart),
      runFrom: new Int32Array(this.runFrom),
      runTo: new Int32Array(this.runTo),
      chadStart: new Int32Array(this.chadStart),
      chads: new Int32Array(this.chads),
    };
  }
}
