/**
 * A spill-everywhere problem in columns. Each `…Start` column has one more entry than there are variables.
 *
 * Points are numbered in preorder of their tree, so a live range is a few runs of consecutive points however long it
 * is, and a problem is about as large as the function that it comes from. A spill set fits when at every point
 * `occupied`, the kept live variables and the chads of the spilled ones number at most `registers`.
 *
 * With `widths`, registers are counted in units, and a variable takes 1, 2 or 4 aligned ones, kept or as a chad. Aligned
 * powers of two pack without waste, widest first, so it is enough that they also fit beside `occupiedFor` their width.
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
  /** The units that each variable takes: 1, 2 or 4. Without it, each takes one. */
  readonly widths?: Uint8Array;
  /**
   * The units at each point that variables of this width or more cannot have: all but those of the aligned blocks that
   * are wholly free. Without an entry, the occupied units break up no more blocks than they must.
   */
  readonly occupiedFor?: { readonly 2?: Int32Array; readonly 4?: Int32Array };
  /** The register bank that the problem is for, if it comes from a function. */
  readonly bank?: string;
  /** For messages and files. Without it, variable 3 is `v3`. */
  readonly variableName?: (variable: number) => string;
  /** The number that the user knows each point by, where that differs from preorder. */
  readonly pointLabels?: Int32Array;
}
