import { firstAtLeast } from '@spillway/arrays';
import { VariableList } from '../columns.js';
import { variableName } from '../names.js';
import type { Overload } from '../overload.js';
import type { SpillProblem } from '../problem.js';
import { chainParents, commonAncestorFinder } from '../tree.js';
import { type Level, levelsOf, withoutCommonWidth } from '../widths.js';

/** A problem that can be solved on its own. */
export interface Part {
  readonly problem: SpillProblem;
  /** For each of the part's variables, its number in the whole problem. Rising. */
  readonly variables: readonly number[];
}

interface Component {
  readonly rows: number[];
  readonly candidates: number[];
}

type Shape = Omit<SpillProblem, 'registers' | 'widths' | 'bank' | 'variableName'>;

/** Splits the overload where no candidate joins two rows, and makes each component a problem again. */
export function splitIntoParts(whole: SpillProblem, overload: Overload): Part[] {
  const { spanStart } = overload;
  const levels = levelsOf(whole);
  let commonAncestor: ReturnType<typeof commonAncestorFinder> | undefined;
  return findComponents(overload).map((component) => {
    const variables = component.candidates.map((candidate) => overload.variableOfCandidate[candidate]);
    const widths = overload.widths && Uint8Array.from(variables, (variable) => whole.widths![variable]);
    const shape = component.candidates.every((candidate) => spanStart[candidate + 1] === spanStart[candidate] + 1)
      ? asBasicBlock(whole, overload, component)
      : asTree(whole, overload, component, (commonAncestor ??= commonAncestorFinder(whole.parents)), levels);
    const nameOf = (variable: number): string => variableName(whole, variables[variable]);
    const problem = { registers: whole.registers, ...shape, variableName: nameOf };
    return { problem: widths ? withoutCommonWidth({ ...problem, widths }) : problem, variables };
  });
}

function findComponents(overload: Overload): Component[] {
  const { rowCount, candidateCount, spanStart, spanFrom, spanTo } = overload;
  const reach = new Int32Array(rowCount);
  for (let span = 0; span < spanStart[candidateCount]; span++) {
    reach[spanFrom[span]] = Math.max(reach[spanFrom[span]], spanTo[span]);
  }
  const leader = new Int32Array(rowCount);
  for (let row = 0, reached = 0; row < rowCount; row++) {
    leader[row] = row < reached ? leader[row - 1] : row;
    reached = Math.max(reached, reach[row]);
  }
  const find = (row: number): number => {
    while (leader[row] !== row) row = leader[row] = leader[leader[row]];
    return row;
  };
  for (let candidate = 0; candidate < candidateCount; candidate++) {
    for (let span = spanStart[candidate] + 1; span < spanStart[candidate + 1]; span++) {
      const one = find(spanFrom[span - 1]);
      const other = find(spanFrom[span]);
      leader[Math.max(one, other)] = Math.min(one, other);
    }
  }
  const components: Component[] = [];
  const componentOf = new Int32Array(rowCount);
  for (let row = 0; row < rowCount; row++) {
    componentOf[row] = find(row) === row ? components.push({ rows: [], candidates: [] }) - 1 : componentOf[find(row)];
    components[componentOf[row]].rows.push(row);
  }
  for (let candidate = 0; candidate < candidateCount; candidate++) {
    components[componentOf[spanFrom[spanStart[candidate]]]].candidates.push(candidate);
  }
  return components;
}

/** Candidates that each relieve consecutive rows are intervals without holes, whatever they were in the tree. */
function asBasicBlock(whole: SpillProblem, overload: Overload, { rows, candidates }: Component): Shape {
  const list = new VariableList();
  for (const candidate of candidates) {
    const span = overload.spanStart[candidate];
    list.addRun(overload.spanFrom[span] - rows[0], overload.spanTo[span] - rows[0]);
    list.finishVariable(overload.weights[candidate]);
  }
  const occupied = new Int32Array(rows.map((row) => whole.registers - overload.room[row]));
  return { parents: chainParents(rows.length), occupied, ...list.columns() };
}

/** The rows with the forks that join them, so that live ranges stay subtrees. What is no row asks no more than before. */
function asTree(
  whole: SpillProblem,
  overload: Overload,
  { rows, candidates }: Component,
  commonAncestor: (earlier: number, later: number) => number,
  wholeLevels: readonly Level[],
): Shape {
  const { pointOfRow, widths, spanStart, spanFrom, spanTo } = overload;
  const pointCount = whole.parents.length;
  const rowPoints = Int32Array.from(rows, (row) => pointOfRow[row] % pointCount).sort();
  const forks = rowPoints.subarray(1).map((point, index) => commonAncestor(rowPoints[index], point));
  const points = new Int32Array([...new Set([...rowPoints, ...forks])]).sort();
  const indexOf = (point: number): number => firstAtLeast(points, 0, points.length, point);
  const parents = points.map((point, index) => (index === 0 ? -1 : indexOf(commonAncestor(points[index - 1], point))));
  const levels = wholeLevels.map(({ width, occupied }) => ({
    width,
    occupied: points.map((point) => occupied[point]),
  }));
  // For each point, the widths of the levels on which it is a row, as bits.
  const rowLevels = new Uint8Array(points.length);
  for (const row of rows) {
    const index = indexOf(pointOfRow[row] % pointCount);
    const level = levels.find(({ width }) => width === 1 << Math.floor(pointOfRow[row] / pointCount))!;
    rowLevels[index] |= level.width;
    level.occupied[index] = whole.registers - overload.room[row];
  }
  const isInOrder = pointOfRow[rows[rows.length - 1]] < pointCount;

  const list = new VariableList();
  for (const candidate of candidates) {
    const variable = overload.variableOfCandidate[candidate];
    const width = widths ? widths[candidate] : 1;
    // The live range is cut down to what joins its rows, unless those are on several levels.
    const last = isInOrder ? pointOfRow[spanTo[spanStart[candidate + 1] - 1] - 1] : pointCount - 1;
    const top = isInOrder ? commonAncestor(pointOfRow[spanFrom[spanStart[candidate]]], last) : 0;
    for (let run = whole.runStart[variable]; run < whole.runStart[variable + 1]; run++) {
      list.addRun(indexOf(Math.max(whole.runFrom[run], top)), indexOf(Math.min(whole.runTo[run], last + 1)));
    }
    for (const chad of whole.chads.subarray(whole.chadStart[variable], whole.chadStart[variable + 1])) {
      const index = indexOf(chad);
      if (chad < top || chad > last || points[index] !== chad || !rowLevels[index]) continue;
      list.addChad(index);
      for (const level of levels)
        if (level.width <= width && rowLevels[index] & level.width) level.occupied[index] -= width;
    }
    list.finishVariable(overload.weights[candidate]);
  }
  const [{ occupied }, ...wider] = levels;
  const shape = { parents, occupied, ...list.columns() };
  if (wider.length === 0) return shape;
  return { ...shape, occupiedFor: Object.fromEntries(wider.map((level) => [level.width, level.occupied])) };
}
