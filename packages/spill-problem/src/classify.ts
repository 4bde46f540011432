import { findViolation } from './conditions.js';
import { evaluate } from './evaluate.js';
import type { SpillProblem } from './problem.js';
import { widthsOf } from './widths.js';

/** A cell of the two tables in Bouchez, Darte and Rastello, "On the Complexity of Spill Everywhere under SSA Form". */
export interface Cell {
  /** 1 is without holes, 2 with. Table 2 is for basic blocks, so holes on a tree are in neither, and nor are widths. */
  readonly table: 1 | 2 | undefined;
  readonly row: 'chordal graph' | 'interval graph' | 'h = 1' | 'h ≥ 2' | 'h not bounded' | 'tree with holes' | 'widths';
  /** The two columns with a constant k describe families of problems, so no single problem is put in them. */
  readonly column: "Ω' ≤ r" | "Ω' ≤ Ω − 1";
  readonly complexity: 'polynomial' | 'NP-complete' | 'open';
  /** The theorem that settles the cell; none for the open one. */
  readonly theorem: number | undefined;
}

export interface Classification {
  /** Ω: the greatest pressure with nothing spilled. */
  readonly maxlive: number;
  /** h: the most chads at one point. */
  readonly holes: number;
  readonly basicBlock: boolean;
  readonly weighted: boolean;
  readonly cell: Cell;
}

/** More chads at a point than an ordinary instruction has operands. */
const UNBOUNDED_HOLES = 5;

/** h: the most chads at one point. Occupied registers are not holes. */
export function simultaneousHoles(problem: SpillProblem): number {
  const chadsAt = new Int32Array(problem.parents.length);
  let most = 0;
  for (let chad = problem.chadStart[problem.weights.length] - 1; chad >= 0; chad--) {
    most = Math.max(most, ++chadsAt[problem.chads[chad]]);
  }
  return most;
}

export function classify(problem: SpillProblem): Classification {
  const traits = {
    maxlive: evaluate(problem).maxPressure,
    holes: simultaneousHoles(problem),
    basicBlock: findViolation(problem, 'basic-block') === undefined,
    weighted: findViolation(problem, 'unweighted') !== undefined,
  };
  const cell = cellOf(traits, traits.maxlive === problem.registers + 1);
  return { ...traits, cell: widthsOf(problem) ? withWidths(cell) : cell };
}

/** One unit is a special case of widths, so a hard cell stays hard, and no algorithm carries over. */
function withWidths(cell: Cell): Cell {
  const outside = { ...cell, table: undefined, row: 'widths' } as const;
  return cell.complexity === 'polynomial' ? { ...outside, complexity: 'open', theorem: undefined } : outside;
}

function cellOf({ holes, basicBlock, weighted }: Omit<Classification, 'cell'>, incremental: boolean): Cell {
  const column = incremental ? "Ω' ≤ Ω − 1" : "Ω' ≤ r";
  if (!basicBlock) {
    const hard = { column, complexity: 'NP-complete', theorem: incremental ? 6 : 3 } as const;
    return holes === 0
      ? { table: 1, row: 'chordal graph', ...hard }
      : { table: undefined, row: 'tree with holes', ...hard };
  }
  if (holes === 0) {
    const theorem = incremental ? 5 : weighted ? 2 : 1;
    return { table: 1, row: 'interval graph', column, complexity: 'polynomial', theorem };
  }
  if (holes >= UNBOUNDED_HOLES)
    return { table: 2, row: 'h not bounded', column, complexity: 'NP-complete', theorem: 9 };
  const place = { table: 2, row: holes === 1 ? 'h = 1' : 'h ≥ 2', column } as const;
  if (incremental) return { ...place, complexity: 'polynomial', theorem: 8 };
  if (holes > 1) return { ...place, complexity: 'NP-complete', theorem: 10 };
  return weighted
    ? { ...place, complexity: 'NP-complete', theorem: 11 }
    : { ...place, complexity: 'open', theorem: undefined };
}
