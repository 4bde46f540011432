import { VariableList } from '../columns.js';
import { variableName } from '../names.js';
import type { Overload } from '../overload.js';
import type { SpillProblem } from '../problem.js';
import { chainParents, commonAncestorFinder, firstAtLeast } from '../tree.js';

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

type Shape = Omit<SpillProblem, 'registers' | 'variableName'>;

/** Splits the overload where no candidate links two rows, and makes each piece a problem again. */
export function splitIntoParts(whole: SpillProblem, overload: Overload): Part[] {
  const { spanStart } = overload;
  let commonAncestor: ReturnType<typeof commonAncestorFinder> | undefined;
  return findComponents(overload).map((component) => {
    const variables = component.candidates.map((candidate) => overload.variableOfCandidate[candidate]);
    const shape = component.candidates.every((candidate) => spanStart[candidate + 1] === spanStart[candidate] + 1)
      ? asBasicBlock(whole, overload, component)
      : asTree(whole, overload, component, (commonAncestor ??= commonAncestorFinder(whole.parents)));
    const nameOf = (variable: number): string => variableName(whole, variables[variable]);
    return { problem: { registers: whole.registers, ...shape, variableName: nameOf }, variables };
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

/** The rows with the forks that join them, so that live ranges stay subtrees. A fork asks no more than it did before. */
function asTree(
  whole: SpillProblem,
  overload: Overload,
  { rows, candidates }: Component,
  commonAncestor: (earlier: number, later: number) => number,
): Shape {
  const { pointOfRow, spanStart, spanFrom, spanTo } = overload;
  const rowPoints = rows.map((row) => pointOfRow[row]);
  const forks = rowPoints.slice(1).map((point, index) => commonAncestor(rowPoints[index], point));
  const points = new Int32Array([...new Set([...rowPoints, ...forks])]).sort();
  const parents = points.map((point, index) =>
    index === 0 ? -1 : firstAtLeast(points, commonAncestor(points[index - 1], point)),
  );
  const occupied = points.map((point) => whole.occupied[point]);
  const isRow = new Uint8Array(points.length);
  for (const row of rows) {
    const index = firstAtLeast(points, pointOfRow[row]);
    isRow[index] = 1;
    occupied[index] = whole.registers - overload.room[row];
  }

  const list = new VariableList();
  for (const candidate of candidates) {
    const variable = overload.variableOfCandidate[candidate];
    const last = pointOfRow[spanTo[spanStart[candidate + 1] - 1] - 1];
    const top = commonAncestor(pointOfRow[spanFrom[spanStart[candidate]]], last);
    for (let run = whole.runStart[variable]; run < whole.runStart[variable + 1]; run++) {
      const from = firstAtLeast(points, Math.max(whole.runFrom[run], top));
      list.addRun(from, firstAtLeast(points, Math.min(whole.runTo[run], last + 1)));
    }
    for (const chad of whole.chads.subarray(whole.chadStart[variable], whole.chadStart[variable + 1])) {
      const index = firstAtLeast(points, chad);
      if (chad < top || chad > last || points[index] !== chad || !isRow[index]) continue;
      list.addChad(index);
      occupied[index]--;
    }
    list.finishVariable(overload.weights[candidate]);
  }
  return { parents, occupied, ...list.columns() };
}
