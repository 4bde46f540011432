import {
  locationIndex,
  locationKind,
  LocationKind,
  NONE,
  type Allocation,
  type Location,
  type Slot,
} from '@spillway/ir';
import { valuesBoundBy, type Binding, type Statement } from '../debug/binding.js';
import { followVariables, type Statements } from '../debug/follow-variables.js';
import { MentionFlag, widthOf } from '../listing.js';
import type { Lowered } from '../lower/lower.js';
import { Command, type Commands } from './commands.js';
import type { PluginListing } from './list-function.js';
import type { LlvmRegister } from './request.js';

export function findStatements(lowered: Lowered<PluginListing>, allocation: Allocation): Statements<Binding> {
  const { lines, machine, origins, request } = lowered.listing;
  const bindings = new Map<number, Binding>();
  const byMeaning = new Map<string, Binding>();
  for (let line = 0; line < lines.count; line++) {
    if (!machine.opcodes[lines.opcode[line]].isDebug) continue;
    const values = valuesBoundBy(lowered, line);
    const { number = '', firstBit = 0, bits = 0, meaning } = origins[line].instruction?.variable ?? {};
    let binding: Binding = { line, values, variable: `${number}`, firstBit, endBit: firstBit + (bits || Infinity) };
    if (meaning !== undefined && values.length > 0) {
      const key = `${meaning} ${values}`;
      byMeaning.set(key, (binding = byMeaning.get(key) ?? binding));
    }
    bindings.set(line, binding);
  }
  return followVariables(lowered, allocation, bindings, { isFollowedByLlvm: request.hasInstructionReferences });
}

export function writeStatement(
  commands: Commands,
  listing: PluginListing,
  { binding: { line, variable }, at }: Statement,
  placeOf: (slot: Slot) => { slot: number } | { register: LlvmRegister },
): void {
  const { lines, mentions, machine, map, origins, namings } = listing;
  const first = lines.mentionStart[line];
  const end = lines.mentionStart[line + 1];
  const { position, instruction } = origins[line];
  const places = new Map<number, { mention: number; location: Location }>();
  for (let mention = first; mention < end; mention++) {
    const location =
      namings[mention].operand === namings[mention + 1]?.operand ? NONE : (at?.[mention - first] ?? NONE);
    places.set(mentions.position[mention], { mention, location });
  }
  const changes: [Command, number, number, number][] = [];
  let isKnown = true;
  for (const operand of instruction?.operands ?? []) {
    const { mention = NONE, location = NONE } = places.get(operand.position) ?? {};
    if (mention === NONE && operand.facts & MentionFlag.Physical) continue;
    const view = machine.views[mentions.view[mention]];
    const index = locationIndex(location);
    const isSpilled = locationKind(location) === LocationKind.Slot && view.offset + namings[mention].offset === 0;
    const place = isSpilled ? placeOf(index) : { register: 0 };
    if ('slot' in place) {
      changes.push([Command.SetDebugSlot, operand.position, place.slot, widthOf(listing, mention)]);
      continue;
    }
    let { register } = place;
    if (locationKind(location) === LocationKind.Register) {
      const unit = index + namings[mention].offset;
      register = map.numberIn(view, unit) || (view.offset === 0 ? map.carrying(unit, view.size, view.units) : 0);
    }
    isKnown &&= register !== 0;
    changes.push([Command.SetRegister, operand.position, register, 0]);
  }
  // A phi that is nowhere is simply not stated.
  if (!isKnown && variable === '') return;
  commands.add(Command.Repeat, position);
  for (const change of changes) commands.add(...change);
}
