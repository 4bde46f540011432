/** Finds where the flags are live, by walking back from each reader, and checks that nothing changes them there. */
import { bytes, IntList } from '@spillway/arrays';
import { InstructionFate, InstructionFlag } from '@spillway/ir';
import { describeInstruction } from '@spillway/ir/internal';
import { reject } from './errors.js';
import { describeEdit, type Subject } from './subject.js';
import { NODE_START, type Timeline } from './timeline.js';

/** Whether the flags that `reader` needs were set before this event. */
function passesFlags(subject: Subject, event: number, reader: number): boolean {
  const { fn, allocation } = subject;
  if (event < 0) {
    const edit = allocation.edits[~event];
    if (edit.kind !== 'rematerialize' || edit.keepFlags) return true;
    if (!(fn.instructionFlags[edit.instruction] & InstructionFlag.WritesFlags)) return true;
    reject(fn, describeEdit(subject, ~event), `it destroys the flags that ${describeInstruction(fn, reader)} reads`);
  }
  if (!(fn.instructionFlags[event] & InstructionFlag.WritesFlags)) return true;
  if (allocation.instructionFates[event] !== InstructionFate.Removed) return false;
  const cause = `it is removed, but ${describeInstruction(fn, reader)} reads its flags`;
  return reject(fn, describeInstruction(fn, event), cause);
}

export function checkFlags(subject: Subject, timeline: Timeline): void {
  const { events, nodeAt, nodeEnd } = timeline;
  const { start, members } = timeline.graph.predecessors;
  const walked = bytes(timeline.length);
  const pending = new IntList();
  for (let origin = 0; origin < timeline.length; origin++) {
    const reader = events[origin];
    if (reader < 0 || reader === NODE_START) continue;
    if (!(subject.fn.instructionFlags[reader] & InstructionFlag.ReadsFlags)) continue;
    pending.push(origin - 1);
    while (pending.length > 0) {
      const position = pending.pop();
      if (walked[position]) continue;
      walked[position] = 1;
      if (events[position] === NODE_START) {
        const node = nodeAt[position];
        for (let index = start[node]; index < start[node + 1]; index++) pending.push(nodeEnd[members[index]] - 1);
      } else if (passesFlags(subject, events[position], reader)) pending.push(position - 1);
    }
  }
}
