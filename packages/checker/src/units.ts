/** A value or an edit of several units lies in as many registers, or side by side in one slot or home. */
import {
  editDestination,
  editSource,
  locationIndex,
  locationKind,
  LocationKind,
  locationName,
  registerLocation,
  type Edit,
  type Location,
  type Operand,
} from '@spillway/ir';
import { editClass, placeName, unitsOf } from '@spillway/ir/internal';
import type { Subject } from './subject.js';

export const MOST_UNITS = 4;

export function isRegister(location: Location): boolean {
  return locationKind(location) === LocationKind.Register;
}

export function unitsOfOperand({ fn, target }: Subject, operand: Operand): number {
  return unitsOf(target, fn.operandClass[operand]);
}

export function unitsOfEdit({ fn, target }: Subject, edit: Edit): number {
  return unitsOf(target, editClass(fn, edit));
}

/** The location that has one unit of a place. */
export function locationOfUnit(place: Location, unit: number): Location {
  return isRegister(place) ? registerLocation(locationIndex(place) + unit) : place;
}

/** Which unit of `place` a location within it is. In memory the location cannot tell, so `offset` does. */
export function unitWithin(place: Location, location: Location, offset: number): number {
  return isRegister(location) ? locationIndex(location) - locationIndex(place) : offset;
}

export function overlap(a: Location, aUnits: number, b: Location, bUnits: number): boolean {
  if (!isRegister(a) || !isRegister(b)) return a === b;
  const distance = locationIndex(b) - locationIndex(a);
  return distance < aUnits && -distance < bUnits;
}

/** Whether an edit that writes the location does so as its source, which only a swap can. */
export function writesAsSource(subject: Subject, edit: Edit, location: Location): boolean {
  return edit.kind === 'swap' && !overlap(editDestination(edit), unitsOfEdit(subject, edit), location, 1);
}

export function endOf(edit: Exclude<Edit, { kind: 'rematerialize' }>, source: boolean): Location {
  return source ? editSource(edit) : editDestination(edit);
}

/** An operand's location, by the name of the wide register if it has several units. */
export function describePlace(subject: Subject, operand: Operand): string {
  const { target, allocation } = subject;
  const place = allocation.operandLocations[operand];
  return isRegister(place)
    ? placeName(target, locationIndex(place), unitsOfOperand(subject, operand))
    : locationName(target, place);
}
