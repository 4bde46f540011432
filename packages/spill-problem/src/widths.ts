import { IntList, ints } from '@spillway/arrays';
import type { SpillProblem } from './problem.js';

/** What each point has to hold of the variables of one width or more. */
export interface Level {
  readonly width: 1 | 2 | 4;
  readonly occupied: Int32Array;
}

/** The widths, if any variable takes more than one unit. */
export function widthsOf({ widths }: SpillProblem): Uint8Array | undefined {
  return widths?.some((width) => width > 1) ? widths : undefined;
}

/** The first level counts every variable. A wider one is there if the problem has its room, and a variable for it. */
export function levelsOf({ occupied, occupiedFor, widths }: SpillProblem): Level[] {
  const levels: Level[] = [{ width: 1, occupied }];
  for (const width of [2, 4] as const) {
    if (occupiedFor?.[width] && widths?.some((own) => own >= width))
      levels.push({ width, occupied: occupiedFor[width] });
  }
  return levels;
}

export type Stack = Pick<SpillProblem, 'occupied' | 'runStart' | 'runFrom' | 'runTo' | 'chadStart' | 'chads'>;

/** The levels laid end to end, that of width w from log₂ w times the number of points, each with the variables that it counts. */
export function stackLevels(problem: SpillProblem, widths: Uint8Array): Stack {
  const pointCount = problem.parents.length;
  const levels = levelsOf(problem).map((level) => ({ ...level, base: Math.log2(level.width) * pointCount }));
  const occupied = ints(levels[levels.length - 1].base + pointCount);
  for (const level of levels) occupied.set(level.occupied.subarray(0, pointCount), level.base);

  function stack(start: Int32Array, points: Int32Array): [start: Int32Array, points: Int32Array] {
    const stackedStart = ints(widths.length + 1);
    const stacked = new IntList(start[widths.length]);
    for (let variable = 0; variable < widths.length; variable++) {
      for (const { width, base } of levels) {
        if (width > widths[variable]) break;
        for (let at = start[variable]; at < start[variable + 1]; at++) stacked.push(base + points[at]);
      }
      stackedStart[variable + 1] = stacked.length;
    }
    return [stackedStart, stacked.view()];
  }
  const [runStart, runFrom] = stack(problem.runStart, problem.runFrom);
  const [, runTo] = stack(problem.runStart, problem.runTo);
  const [chadStart, chads] = stack(problem.chadStart, problem.chads);
  return { occupied, runStart, runFrom, runTo, chadStart, chads };
}

/** Variables that all have one width make a problem without widths, whose registers are the aligned blocks. */
export function withoutCommonWidth(problem: SpillProblem): SpillProblem {
  const { widths, parents } = problem;
  if (!widths || widths.some((width) => width !== widths[0])) return problem;
  const blocksIn = (units: number): number => Math.floor(units / widths[0]);
  const registers = blocksIn(problem.registers);
  const levels = levelsOf(problem);
  const occupied = parents.map(
    (_, point) => registers - blocksIn(problem.registers - Math.max(...levels.map((level) => level.occupied[point]))),
  );
  return { ...problem, registers, occupied, widths: undefined, occupiedFor: undefined };
}
