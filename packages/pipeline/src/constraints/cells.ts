import {
  editDestination,
  editSource,
  homeLocation,
  locationIndex,
  locationKind,
  LocationKind,
  registerLocation,
  type Edit,
  type Location,
  type MachineFunction,
  type Target,
} from '@spillway/ir';
import { editClass, unitsOf } from '@spillway/ir/internal';

/** A register, or one unit of a slot: a location times `UNITS`, plus that unit. A wide edit may carry several. */
export type Cell = number;
const UNITS = 4;

export const cellOf = (location: Location): Cell => location * UNITS;
export const locationOf = (cell: Cell): Location => Math.floor(cell / UNITS);

function cellsOf(place: Location, units: number): Cell[] {
  const isRegister = locationKind(place) === LocationKind.Register;
  return Array.from({ length: units }, (_, unit) =>
    isRegister ? cellOf(registerLocation(locationIndex(place) + unit)) : cellOf(place) + unit,
  );
}

/** Each cell that an edit writes, with the cell whose content it gets. A rematerialisation reads a home. */
export function transfersOf(fn: MachineFunction, target: Target, edit: Edit): [to: Cell, from: Cell][] {
  const units = unitsOf(target, editClass(fn, edit));
  const to = cellsOf(editDestination(edit), units);
  const from = cellsOf(edit.kind === 'rematerialize' ? homeLocation(edit.instruction) : editSource(edit), units);
  const pairs = to.map((cell, unit): [Cell, Cell] => [cell, from[unit]]);
  return edit.kind === 'swap' ? [...pairs, ...pairs.map(([a, b]): [Cell, Cell] => [b, a])] : pairs;
}
