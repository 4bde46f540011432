import { bucketsOf, firstAtLeast } from '@spillway/arrays';
import { VariableList } from '../columns.js';
import { quote } from '../names.js';
import type { SpillProblem } from '../problem.js';
import { checkList, checkObject, checkRegisters, checkUnits, isIndex, Roster } from './checks.js';
import { type Path, refuse } from './problem-error.js';

export const FORMAT_VERSION = 1;

export interface VariableDefinition {
  /** Unique. `v3` by default for variable 3. */
  readonly name?: string;
  /** Positive; 1 by default. */
  readonly weight?: number;
  /** The aligned units that it takes; 1 by default. */
  readonly width?: 1 | 2 | 4;
  /** A connected set of points, in any order. */
  readonly live: readonly number[];
  /** Those of its points where it needs a register even when it is spilled. */
  readonly chads?: readonly number[];
}

/** A problem as people write it, and as JSON files hold it. */
export interface ProblemDefinition {
  readonly version?: 1;
  readonly registers: number;
  /** Each point's parent, in any numbering; `null` for the root. */
  readonly parents: readonly (number | null)[];
  /** For each point, the units that variables of this width or more cannot have. */
  readonly occupiedFor?: { readonly 2?: readonly number[]; readonly 4?: readonly number[] };
  readonly variables: readonly VariableDefinition[];
}

interface PointTree {
  readonly parents: Int32Array;
  readonly pointLabels: Int32Array;
  readonly pointOfLabel: Int32Array;
}

/** Checks a definition and puts it in columns. Variables keep their order. Throws `ProblemError`. */
export function defineProblem(definition: ProblemDefinition): SpillProblem {
  const version: unknown = definition?.version;
  if (version !== undefined && version !== FORMAT_VERSION) {
    refuse(['version'], `this release reads version ${FORMAT_VERSION}, found ${quote(version)}`);
  }
  const fields = checkObject(definition, [], ['version', 'registers', 'parents', 'occupiedFor', 'variables']);
  const registers = checkRegisters(fields.registers);
  const tree = readTree(checkList(fields.parents, ['parents']));
  const roster = new Roster();
  const list = new VariableList();
  const widths: number[] = [];
  for (const [index, entry] of checkList(fields.variables, ['variables']).entries()) {
    const path = ['variables', index];
    const variable = checkObject(entry, path, ['name', 'weight', 'width', 'live', 'chads']);
    const weight = roster.add(variable, path);
    const name = roster.names[index];
    widths.push(readWidth(variable.width, [...path, 'width'], name));
    const live = readPoints(variable.live, [...path, 'live'], tree);
    checkConnected(live, [...path, 'live'], name, tree);
    for (const point of live) list.addRun(point, point + 1);
    for (const chad of variable.chads === undefined ? [] : readPoints(variable.chads, [...path, 'chads'], tree)) {
      if (!holds(live, chad)) {
        refuse(
          [...path, 'chads'],
          `${quote(name)} has a chad at point ${tree.pointLabels[chad]}, where it is not live`,
        );
      }
      list.addChad(chad);
    }
    list.finishVariable(weight);
  }
  const { parents, pointLabels } = tree;
  const { names } = roster;
  const occupied = new Int32Array(parents.length);
  return {
    registers,
    parents,
    occupied,
    ...list.columns(),
    ...(widths.some((width) => width > 1) && { widths: Uint8Array.from(widths) }),
    ...(fields.occupiedFor !== undefined && { occupiedFor: readOccupiedFor(fields.occupiedFor, pointLabels) }),
    variableName: (variable) => names[variable],
    pointLabels,
  };
}

function readWidth(value: unknown, path: Path, name: string): number {
  if (value === undefined || value === 1 || value === 2 || value === 4) return value ?? 1;
  refuse(path, `the width of ${quote(name)} must be 1, 2 or 4, found ${quote(value)}`);
}

function readOccupiedFor(value: unknown, pointLabels: Int32Array): SpillProblem['occupiedFor'] {
  const entries = Object.entries(checkObject(value, ['occupiedFor'], ['2', '4'])).filter(
    ([, list]) => list !== undefined,
  );
  const inPreorder = entries.map(([width, list]) => {
    const path = ['occupiedFor', width];
    const counts = checkList(list, path);
    if (counts.length !== pointLabels.length)
      refuse(path, `expected a number for each of the ${pointLabels.length} points, found ${counts.length}`);
    return [width, pointLabels.map((label) => checkUnits(counts[label], [...path, label]))];
  });
  return Object.fromEntries(inPreorder);
}

function readTree(given: readonly unknown[]): PointTree {
  const count = given.length;
  const parentLabels = new Int32Array(count).fill(-1);
  let root = -1;
  for (const [label, parent] of given.entries()) {
    if (isIndex(parent, count)) parentLabels[label] = parent;
    else if (parent !== null) {
      refuse(
        ['parents', label],
        `expected a point from 0 to ${count - 1}, or null for the root, found ${quote(parent)}`,
      );
    } else if (root >= 0)
      refuse(['parents', label], `a tree has one root, but points ${root} and ${label} have no parent`);
    else root = label;
  }
  if (root < 0 && count > 0) refuse(['parents'], 'the tree has no root: one point must have the parent null');

  const { first, next } = bucketsOf(count, count, (label) => parentLabels[label]);
  const pointOfLabel = new Int32Array(count).fill(-1);
  const pointLabels = new Int32Array(count);
  const parents = new Int32Array(count);
  const pending = count > 0 ? [root] : [];
  for (let point = 0, label = pending.pop(); label !== undefined; point++, label = pending.pop()) {
    pointOfLabel[label] = point;
    pointLabels[point] = label;
    parents[point] = label === root ? -1 : pointOfLabel[parentLabels[label]];
    if (next[label] >= 0) pending.push(next[label]);
    if (first[label] >= 0) pending.push(first[label]);
  }
  const stray = pointOfLabel.indexOf(-1);
  if (stray >= 0) refuse(['parents', stray], `the parents of point ${stray} run into a cycle and never reach the root`);
  return { parents, pointLabels, pointOfLabel };
}

/** The listed points in preorder numbers, rising. */
function readPoints(value: unknown, path: Path, { pointLabels, pointOfLabel }: PointTree): number[] {
  const count = pointLabels.length;
  const points = Array.from(checkList(value, path), (label, index) => {
    if (isIndex(label, count)) return pointOfLabel[label];
    refuse([...path, index], `expected one of the ${count} points, numbered from 0, found ${quote(label)}`);
  }).sort((a, b) => a - b);
  const repeated = points.find((point, index) => index > 0 && point === points[index - 1]);
  if (repeated !== undefined) refuse(path, `point ${pointLabels[repeated]} is listed twice`);
  return points;
}

function checkConnected(live: readonly number[], path: Path, name: string, { parents, pointLabels }: PointTree): void {
  if (live.length === 0) refuse(path, `${quote(name)} must be live at one point at least`);
  const cutOff = live.find(
    (point, index) => index > 0 && parents[point] !== live[index - 1] && !holds(live, parents[point]),
  );
  if (cutOff === undefined) return;
  const [top, below, between] = [live[0], cutOff, parents[cutOff]].map((point) => pointLabels[point]);
  refuse(
    path,
    `the live set of ${quote(name)} is not connected: it has points ${top} and ${below}, but not point ${between} ` +
      'between them. Add the points between, or make each connected set a variable',
  );
}

function holds(points: readonly number[], point: number): boolean {
  return points[firstAtLeast(points, 0, points.length, point)] === point;
}
