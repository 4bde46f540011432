/**
 * A spill-everywhere problem in columns. Each `…Start` column has one more entry than there are variables.
 *
 * Points are numbered in preorder of their tree, so a live range is a few runs of consecutive points however long it
 * is, and a problem is about as large as the function that it comes from. A spill set fits when at every point
 * `occupied`, the kept live variables and the chads of the spilled ones number at most `registers`.
 */
export interface SpillProblem {
  readonly registers: number;
  /** Each point's parent; -1 for the root, point 0. */
  readonly parents: Int32Array;
  /** Registers at each point that no spill can free: fixed, clobbered or otherwise taken. */
  readonly occupied: Int32Array;
  /** One for each variable, positive and finite. */
  readonly weights: Float64Array;
  /** Variable `v` is live from `runFrom[i]` up to `runTo[i]`, for `i` from `runStart[v]` up to `runStart[v + 1]`, rising. */
  readonly runStart: Int32Array;
  readonly runFrom: Int32Array;
  readonly runTo: Int32Array;
  /** The points, rising, where a variable needs a register even when it is spilled. */
  readonly chadStart: Int32Array;
  readonly chads: Int32Array;
  /** For messages and files. Without it, variable 3 is `v3`. */
  readonly variableName?: (variable: number) => string;
  /** The number that the user knows each point by, where that differs from preorder. */
  readonly pointLabels?: Int32Array;
}
