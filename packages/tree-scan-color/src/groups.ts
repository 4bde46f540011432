import { DisjointSets } from '@spillway/arrays';
import { bitOfRegister, NONE, type Bank, type Instruction, type MachineFunction, type Operand } from '@spillway/ir';
import { countBits, mapOwned, type Mask } from '@spillway/ir/internal';
import type { LiveRanges } from '@spillway/spill-model';

/** Operands of one instruction that follow each other, with those tied to them. One choice of register places all. */
export interface Group {
  readonly bank: Bank;
  /** Each with its distance from the group's first unit, the *base*. */
  readonly members: readonly { readonly operand: Operand; readonly offset: number }[];
  /** Those at which every member's own constraints hold. */
  readonly bases: Mask;
}

/** The witness has the members in their right order, so the distances can be read off it. */
function groupOf({ masks, witness, operandBank, operandMask }: LiveRanges['demand'], operands: Operand[]): Group {
  const base = Math.min(...operands.map((operand) => bitOfRegister(witness[operand])));
  const members = operands.map((operand) => ({ operand, offset: bitOfRegister(witness[operand]) - base }));
  const bases = members.reduce(
    (mask, { operand, offset }) => mask & masks.shift(operandMask[operand], -offset),
    masks.all,
  );
  return { bank: operandBank[operands[0]], members, bases };
}

/** The groups of each reachable instruction that has any; undefined if the function has none. */
export function findGroups(fn: MachineFunction, { demand }: LiveRanges): Map<Instruction, Group[]> | undefined {
  const follows = fn.operandFollows;
  if (!follows || !demand.hasGroups) return undefined;
  const groups = new Map<Instruction, Group[]>();
  const sets = new DisjointSets(follows.length);
  for (let instruction = 0; instruction < fn.instructionCount; instruction++) {
    if (!demand.constrained[instruction]) continue;
    const operands = mapOwned(fn.operandStart, instruction, (operand) => operand);
    const followers = operands.filter((operand) => follows[operand] !== NONE);
    if (followers.length === 0) continue;
    for (const operand of followers) sets.join(operand, follows[operand]);
    for (const operand of operands) if (fn.operandTie[operand] !== NONE) sets.join(operand, fn.operandTie[operand]);
    const leaders = [...new Set(followers.map((operand) => sets.find(operand)))];
    const found = leaders.map((leader) =>
      groupOf(
        demand,
        operands.filter((operand) => sets.find(operand) === leader),
      ),
    );
    groups.set(
      instruction,
      found.sort((a, b) => countBits(a.bases) - countBits(b.bases)),
    );
  }
  return groups;
}

export function isInGroup(groups: readonly Group[], operand: Operand): boolean {
  return groups.some(({ members }) => members.some((member) => member.operand === operand));
}
