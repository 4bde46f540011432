/** Turns an allocation into the plugin's commands: first all that is inserted, then the changes to what was there. */
import {
  edgeSite,
  endSite,
  InstructionFate,
  locationIndex,
  NONE,
  registerLocation,
  type Allocation,
  type Block,
  type Edge,
  type Edit,
  type Instruction,
} from '@spillway/ir';
import { ownerOf } from '@spillway/ir/internal';
import type { Binding, Statement } from '../debug/binding.js';
import type { Statements } from '../debug/follow-variables.js';
import { findFusion } from '../emit/three-address.js';
import { endLine } from '../listing.js';
import type { Lowered } from '../lower/lower.js';
import { Command, Commands, RegisterFlag } from './commands.js';
import { findStatements, writeStatement } from './debug-writer.js';
import { InstructionWriter } from './instruction-writer.js';
import { LANDING, type PluginListing } from './list-function.js';
import { park, type LlvmParking } from './parking.js';
import { SlotNumbers } from './slots.js';
import { buildFromTemplate } from './templates.js';

const { Defines, Renamable } = RegisterFlag;

class ReplyWriter {
  private readonly insertions = new Commands();
  private readonly changes = new Commands();
  private readonly listing: PluginListing;
  private readonly parking: LlvmParking | undefined;
  private readonly slots: SlotNumbers;
  private readonly instructions: InstructionWriter;
  private readonly statements: Statements<Binding>;

  constructor(
    private readonly lowered: Lowered<PluginListing>,
    private readonly allocation: Allocation,
  ) {
    this.listing = lowered.listing;
    const parking = (this.parking = park(lowered, allocation));
    const isInMemory = (slot: number): boolean => parking?.isInMemory(slot) ?? true;
    this.slots = new SlotNumbers(this.insertions, this.listing.frame, allocation.slots, isInMemory);
    this.instructions = new InstructionWriter(lowered, allocation, this.slots);
    this.statements = findStatements(lowered, allocation);
  }

  write(): Uint8Array {
    const { fn } = this.lowered;
    for (let block = 0; block < fn.blockCount; block++) this.writeBlock(block);
    for (const edges of this.groupEdges()) this.writeEdges(edges);
    for (const position of this.listing.replaced) this.changes.add(Command.Erase, position);
    return this.insertions.followedBy(this.changes);
  }

  private startOf(block: Block): number {
    const { blocks, origins } = this.listing;
    const { firstLine, endPosition } = blocks[block];
    return firstLine < endLine(this.listing, block) ? origins[firstLine].position : endPosition;
  }

  private writeBlock(block: Block): void {
    const { fn, instructionLine } = this.lowered;
    const { blocks, lines, machine, origins } = this.listing;
    const end = endLine(this.listing, block);
    let next = fn.instructionStart[block];
    if (block === 0 && this.hasCode(next)) this.writeSite(next, this.startOf(block));
    if (block === 0) next++;
    let instruction: Instruction = NONE;
    for (let line = blocks[block].firstLine; line < end; line++) {
      if (machine.opcodes[lines.opcode[line]].isDebug) {
        this.changes.add(Command.Erase, origins[line].position);
      } else if (next < fn.instructionStart[block + 1] && instructionLine[next] === line) {
        this.writeInstruction((instruction = next++), line);
      } else {
        this.writeLine(instruction, line);
      }
    }
    if (this.hasCode(endSite(fn, block))) this.writeSite(endSite(fn, block), blocks[block].endPosition);
  }

  private writeInstruction(instruction: Instruction, line: number): void {
    const { lines, machine, origins } = this.listing;
    const { position } = origins[line];
    const isKept = this.allocation.instructionFates[instruction] !== InstructionFate.Removed;
    const fusion = isKept ? findFusion(this.lowered, this.allocation, instruction) : undefined;
    if (fusion) {
      const [from, to] = [fusion.move.from, fusion.move.to].map(registerLocation);
      this.writeSite(instruction, position, 1, ({ binding, at }) => ({
        binding,
        at: at?.map((own) => (own === to ? from : own)),
      }));
      this.instructions.fuse(this.insertions, line, fusion);
      return this.changes.add(Command.Erase, position);
    }
    if (machine.opcodeNames[lines.opcode[line]] === LANDING) return this.writeLanding(instruction, position);
    if (this.hasCode(instruction)) this.writeSite(instruction, position);
    if (isKept) this.writeLine(instruction, line);
    else if (origins[line].instruction) this.changes.add(Command.Erase, position);
  }

  private writeLine(instruction: Instruction, line: number): void {
    const { origins, lines } = this.listing;
    if (origins[line].instruction) return this.instructions.rewrite(this.changes, instruction, line);
    if (lines.mentionStart[line] === lines.mentionStart[line + 1]) return;
    this.insertions.add(Command.GoTo, origins[line].position);
    this.instructions.build(this.insertions, line);
  }

  /** The unwinder's registers are there before the line that defines them, so code in between must keep them. */
  private writeLanding(instruction: Instruction, position: number): void {
    const { fn } = this.lowered;
    const { edits, editStart, operandLocations } = this.allocation;
    const before = edits.slice(editStart[instruction], editStart[instruction + 1]);
    const saves: number[][] = [];
    for (let operand = fn.operandStart[instruction]; operand < fn.operandStart[instruction + 1]; operand++) {
      const register = locationIndex(operandLocations[operand]);
      const isWritten = (edit: Edit): boolean =>
        edit.kind !== 'store' && (edit.to === register || (edit.kind === 'swap' && edit.from === register));
      if (!before.some(isWritten)) continue;
      const info = this.listing.target.classes[fn.valueClass[fn.operandValue[operand]]];
      saves.push([this.listing.map.carrying(register, info.size, info.units ?? 1), info.size, this.slots.add(info)]);
    }
    this.insertions.add(Command.GoTo, position);
    for (const save of saves) this.insertions.add(Command.Store, ...save);
    this.writeSite(instruction, position);
    for (const save of saves) this.insertions.add(Command.Reload, ...save);
  }

  /** The edges that have code, with those together that have the same code and the same target. */
  private groupEdges(): Iterable<Edge[]> {
    const { fn, instructionLine } = this.lowered;
    const { edits, editStart } = this.allocation;
    const describe = (edit: Edit, index: number): unknown =>
      edit.kind === 'rematerialize'
        ? [
            this.listing.origins[instructionLine[edit.instruction]].instruction?.look ?? ~edit.instruction,
            edit.to,
            edit.keepFlags,
          ]
        : [edit.kind, edit.registerClass, edit.from, edit.to, this.parking?.ofEdit.get(index)?.number];
    const groups = new Map<string, Edge[]>();
    for (let edge = 0; edge < fn.edgeTarget.length; edge++) {
      const [start, end] = editStart.subarray(edgeSite(fn, edge), edgeSite(fn, edge) + 2);
      if (start === end) continue;
      const key = `${fn.edgeTarget[edge]} ${edits
        .slice(start, end)
        .map((edit, at) => describe(edit, start + at))
        .join(' ')}`;
      if (!groups.get(key)?.push(edge)) groups.set(key, [edge]);
    }
    return groups.values();
  }

  /** One new block serves them all. Its debug instructions only end what its edits make untrue, so they add up. */
  private writeEdges(edges: readonly Edge[]): void {
    const { fn, tableOwners } = this.lowered;
    const { blocks } = this.listing;
    const to = fn.edgeTarget[edges[0]];
    if (blocks[to].continues) throw new Error(`${fn.name}: code on an edge into a block's only way in`);
    // The block that falls into the target keeps doing so.
    const sources = edges.map((edge) => ({ edge, from: ownerOf(fn.edgeStart, edge) }));
    sources.sort((a, b) => Number(b.from === to - 1) - Number(a.from === to - 1));
    sources.forEach(({ edge, from }, index) => {
      const tables = [...tableOwners].flatMap(([table, owner]) => (owner === from ? table : []));
      const command = index === 0 ? Command.GoToEdge : Command.JoinEdge;
      this.insertions.add(command, blocks[from].endPosition, this.startOf(to), tables.length, ...tables);
      this.writeSite(edgeSite(fn, edge), NONE, index === sources.length - 1 ? 0 : Infinity);
    });
  }

  private hasCode(site: number): boolean {
    const { editStart } = this.allocation;
    const { beforeEdits, afterEdits } = this.statements;
    return editStart[site] < editStart[site + 1] || (beforeEdits[site] ?? afterEdits[site]) !== undefined;
  }

  /** All but the last `skipped` edits. `adjust` corrects the debug instructions that expect those. */
  private writeSite(site: number, position: number, skipped = 0, adjust = (same: Statement): Statement => same): void {
    const { insertions, listing, slots, statements } = this;
    const { editStart } = this.allocation;
    const state = (statement: Statement, isAfterEdits: boolean): void =>
      writeStatement(insertions, listing, statement, (slot) => {
        const place = this.parking ? this.parking.locate(slot, site, isAfterEdits) : 'memory';
        return place === 'memory' ? { slot: slots.of(slot) } : { register: place?.number ?? 0 };
      });
    if (position !== NONE) insertions.add(Command.GoTo, position);
    for (const statement of statements.beforeEdits[site] ?? []) state(statement, false);
    for (let index = editStart[site]; index < editStart[site + 1] - skipped; index++) this.writeEdit(index);
    for (const statement of statements.afterEdits[site] ?? []) state(adjust(statement), true);
  }

  private writeEdit(index: number): void {
    const edit = this.allocation.edits[index];
    const { insertions, slots } = this;
    const { map, target } = this.listing;
    if (edit.kind === 'rematerialize') {
      return this.instructions.repeat(
        insertions,
        this.lowered.instructionLine[edit.instruction],
        edit.to,
        edit.keepFlags,
      );
    }
    const { bank, size, units = 1 } = target.classes[edit.registerClass];
    const parked = this.parking?.ofEdit.get(index)?.number;
    const to = edit.kind === 'store' ? (parked ?? slots.of(edit.to)) : map.carrying(edit.to, size, units);
    const from = edit.kind === 'reload' ? (parked ?? slots.of(edit.from)) : map.carrying(edit.from, size, units);
    switch (parked === undefined ? edit.kind : 'move') {
      case 'move':
        return insertions.add(Command.Move, to, Defines | Renamable, from, Renamable);
      case 'store':
        return insertions.add(Command.Store, from, size, to);
      case 'reload':
        return insertions.add(Command.Reload, to, size, from);
      case 'swap': {
        const transfer = target.transfers.find((own) => own.bank === target.banks[bank].name && own.size === size);
        return buildFromTemplate(insertions, map, transfer?.swap ?? '', {
          to: { register: to },
          from: { register: from },
        });
      }
    }
  }
}

export function writeReply(lowered: Lowered<PluginListing>, allocation: Allocation): Uint8Array {
  return new ReplyWriter(lowered, allocation).write();
}
