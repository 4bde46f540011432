/** Turns a failed claim into a message. This runs once, so it may walk the code step by step. */
import { firstAtLeast } from '@spillway/arrays';
import {
  locationKind,
  LocationKind,
  locationName,
  NONE,
  OperandFlag,
  type Instruction,
  type Location,
  type Operand,
} from '@spillway/ir';
import { describeInstruction, describeOperand, valueLabel } from '@spillway/ir/internal';
import type { Constants } from './constants.js';
import { reject } from './errors.js';
import type { MapEntry } from './stack-maps.js';
import { describeEdit, onlyDefinition, type Subject } from './subject.js';
import type { Timeline } from './timeline.js';
import { describePlace, endOf, locationOfUnit, overlap, unitsOfOperand, unitWithin, writesAsSource } from './units.js';

function describeConstant({ fn }: Subject, instruction: Instruction): string {
  const value = valueLabel(fn, fn.operandValue[onlyDefinition(fn, instruction)]);
  return `the constant ${value} of ${describeInstruction(fn, instruction)}`;
}

function describeResult(subject: Subject, instruction: Instruction, location: Location): string {
  const { fn, allocation } = subject;
  for (let operand = fn.operandStart[instruction]; operand < fn.operandStart[instruction + 1]; operand++) {
    if (!(fn.operandFlags[operand] & OperandFlag.Def)) continue;
    if (!overlap(allocation.operandLocations[operand], unitsOfOperand(subject, operand), location, 1)) continue;
    return `the ${valueLabel(fn, fn.operandValue[operand])} that ${describeInstruction(fn, instruction)} defined`;
  }
  return `nothing, being clobbered by ${describeInstruction(fn, instruction)}`;
}

/** The last write to a location before a position, on the path that enters each node from its first predecessor. */
function lastWrite(timeline: Timeline, location: Location, position: number, node: number): number {
  const { start, members } = timeline.writes;
  const { predecessors } = timeline.graph;
  const key = timeline.keyOfLocation(location);
  for (;;) {
    const index = firstAtLeast(members, start[key], start[key + 1], position) - 1;
    if (index >= start[key] && members[index] >= timeline.nodeStart[node]) return members[index];
    if (node === 0) return NONE;
    node = predecessors.members[predecessors.start[node]];
    position = timeline.nodeEnd[node];
  }
}

function describeContent(subject: Subject, timeline: Timeline, location: Location, position: number): string {
  if (position === timeline.nodeStart[0]) return 'nothing';
  for (let unit = 0; ;) {
    position = lastWrite(timeline, location, position, timeline.nodeAt[position - 1]);
    if (position === NONE) return 'nothing';
    const event = timeline.events[position];
    if (event >= 0) return describeResult(subject, event, location);
    const edit = subject.allocation.edits[~event];
    if (edit.kind === 'rematerialize') return describeConstant(subject, edit.instruction);
    const backwards = writesAsSource(subject, edit, location);
    unit = unitWithin(endOf(edit, backwards), location, unit);
    location = locationOfUnit(endOf(edit, !backwards), unit);
  }
}

/** What asks for a value in a place: a use, or a stack map. */
export type Need = Operand | MapEntry;

function rejectUse(subject: Subject, use: Need, cause: string): never {
  const { fn, target } = subject;
  if (typeof use === 'object') {
    const listed = `it lists ${valueLabel(fn, use.value)} in ${locationName(target, use.location)}`;
    reject(fn, `stack map of ${describeInstruction(fn, use.instruction)}`, `${listed}, but ${cause}`);
  }
  const wanted = `${valueLabel(fn, fn.operandValue[use])} in ${describePlace(subject, use)}`;
  return reject(fn, describeOperand(fn, use), `wanted ${wanted}, but ${cause}`);
}

/** `source`, as it is just before `position`, is what reaches the use's location on some path. */
export function rejectWrongContent(
  subject: Subject,
  timeline: Timeline,
  constants: Constants,
  use: Need,
  source: Location,
  position: number,
): never {
  if (locationKind(source) === LocationKind.Home) {
    return rejectUse(
      subject,
      use,
      `on some path it holds ${describeConstant(subject, constants.instructionOf(source))}`,
    );
  }
  const direct = source === (typeof use === 'object' ? use.location : subject.allocation.operandLocations[use]);
  const holder = direct ? 'it holds' : `it is filled from ${locationName(subject.target, source)}, which holds`;
  return rejectUse(subject, use, `on some path ${holder} ${describeContent(subject, timeline, source, position)}`);
}

export function rejectNarrowEdit(subject: Subject, use: Need, edit: number, width: number): never {
  return rejectUse(subject, use, `${describeEdit(subject, edit)} carries fewer than its ${width} bytes`);
}

export function rejectStaleReference(subject: Subject, use: Need, safepoint: Instruction, location: Location): never {
  const place = `${describeInstruction(subject.fn, safepoint)} in ${locationName(subject.target, location)}`;
  return rejectUse(subject, use, `it passes the safepoint at ${place}, which that stack map leaves out`);
}
