import {
  edgeSite,
  endSite,
  InstructionFate,
  InstructionFlag,
  NONE,
  type Allocation,
  type Block,
  type Edge,
  type Instruction,
} from '@spillway/ir';
import { lowestBit } from '@spillway/ir/internal';
import { placeDebugLines, type DebugLines } from '../debug/debug-lines.js';
import { endLine, isUsable } from '../listing.js';
import { fallsThrough } from '../lower/edges.js';
import type { LoweredText } from '../parse/listing.js';
import { EditPrinter } from './edit-printer.js';
import { Folder } from './folder.js';
import { InstructionPrinter } from './instruction-printer.js';
import { LiveRegisters } from './live-registers.js';
import { Slots } from './slots.js';
import { fuseWithMove } from './three-address.js';
import { printHeader, redirect } from './write-header.js';

const PROBABILITY_ONE = 2 ** 31;
const INDENT = '\n    ';

/** Prints each block from its end to its start, since liveness flows that way and gives the kill and dead flags. */
class FunctionWriter {
  private readonly live: LiveRegisters;
  private readonly slots: Slots;
  private readonly folder: Folder;
  private readonly instructions: InstructionPrinter;
  private readonly edits: EditPrinter;
  private readonly debugLines: DebugLines;
  private readonly detours = new Map<Block, Map<number, number>>();
  /** The names for `liveins:`, by bank. */
  private readonly registerNames: (readonly string[])[];
  private nextBlockNumber = 0;
  private reversedLines: string[] = [];

  constructor(
    private readonly lowered: LoweredText,
    private readonly allocation: Allocation,
  ) {
    const { machine, blocks, frame } = lowered.listing;
    // When it tunes for Cortex-A57, llc renames a product up to its killing use, even if that use is fixed.
    const neverKilled =
      frame.architecture === 'aarch64' ? machine.table.banks.findIndex(({ name }) => name === 'fpr') : NONE;
    this.live = new LiveRegisters(lowered.fn, allocation, machine.table.banks.length, neverKilled);
    this.slots = new Slots(lowered.listing, allocation.slots);
    this.folder = new Folder(lowered, this.slots);
    this.instructions = new InstructionPrinter(lowered, allocation, this.live, this.folder);
    this.edits = new EditPrinter(lowered, this.live, this.slots, this.instructions);
    this.debugLines = placeDebugLines(lowered, allocation, this.slots);
    this.registerNames = lowered.widestValue.map((size, bank) =>
      size === 0 ? [] : machine.viewOfClass(machine.carrier(bank, size)).names,
    );
    for (const { number } of blocks) this.nextBlockNumber = Math.max(this.nextBlockNumber, number + 1);
  }

  write(): string {
    const pieces = [''];
    for (let block = 0; block < this.lowered.fn.blockCount; block++) {
      const splitEdges = this.splitEdges(block);
      pieces.push(this.printBlock(block));
      for (const edge of splitEdges) pieces.push(this.printEdgeBlock(block, edge));
    }
    pieces[0] = printHeader(this.lowered, this.slots, this.detours, this.folder.substitutions);
    pieces.push('...\n');
    return pieces.join('');
  }

  /** Numbers a new block for each edge with edits. They follow their source, the one that it falls into first. */
  private splitEdges(block: Block): Edge[] {
    const { fn, listing } = this.lowered;
    const { editStart } = this.allocation;
    const edges: Edge[] = [];
    for (let edge = fn.edgeStart[block]; edge < fn.edgeStart[block + 1]; edge++) {
      if (editStart[edgeSite(fn, edge)] === editStart[edgeSite(fn, edge) + 1]) continue;
      if (fn.edgeTarget[edge] === block + 1) edges.unshift(edge);
      else edges.push(edge);
    }
    if (edges.length > 0) {
      const numbers = edges.map(
        (edge) => [listing.blocks[fn.edgeTarget[edge]].number, this.nextBlockNumber++] as const,
      );
      this.detours.set(block, new Map(numbers));
    }
    return edges;
  }

  private printJump(number: number): string {
    return this.lowered.listing.machine.llvm.jump.replace('{block}', `%bb.${number}`);
  }

  /** Adds the instruction and its edits, if the last of those can merge with it. */
  private addFused(instruction: Instruction): boolean {
    const fused = fuseWithMove(this.lowered, this.allocation, instruction);
    if (!fused) return false;
    this.live.passDefinitions(instruction);
    for (const register of fused.inputs) this.live.read(register);
    this.reversedLines.push(fused.text);
    this.addDebugLines(this.debugLines.afterEdits[instruction]?.map(fused.undoMove));
    this.addEdits(instruction, this.allocation.editStart[instruction + 1] - 1);
    return true;
  }

  private addSite(site: number): void {
    this.addDebugLines(this.debugLines.afterEdits[site]);
    this.addEdits(site, this.allocation.editStart[site + 1]);
  }

  private addEdits(site: number, end: number): void {
    const { edits, editStart } = this.allocation;
    for (let index = end - 1; index >= editStart[site]; index--) {
      this.reversedLines.push(this.edits.print(edits[index]));
    }
    this.addDebugLines(this.debugLines.beforeEdits[site]);
  }

  private printEdgeBlock(source: Block, edge: Edge): string {
    const { fn, listing } = this.lowered;
    const { number, label: targetLabel } = listing.blocks[fn.edgeTarget[edge]];
    this.reversedLines = [this.printJump(number)];
    this.live.moveToEndOfEdge(edge);
    this.addSite(edgeSite(fn, edge));
    const callFrame = /call-frame-size \d+/.exec(targetLabel);
    const label = `bb.${this.detours.get(source)?.get(number)}${callFrame ? ` (${callFrame[0]})` : ''}:`;
    return this.finishBlock(label, `successors: %bb.${number}(0x80000000)`, this.liveIns(fn.edgeTarget[edge]));
  }

  private printBlock(block: Block): string {
    const { fn, listing, instructionLine } = this.lowered;
    const { lines, machine } = listing;
    const detours = this.detours.get(block);
    this.reversedLines = [];
    if (detours) this.keepFallThrough(block, detours);
    this.live.moveToEndOfBlock(block);
    this.addSite(endSite(fn, block));
    let line = endLine(listing, block) - 1;
    for (
      let instruction = fn.instructionStart[block + 1] - 1;
      instruction >= fn.instructionStart[block];
      instruction--
    ) {
      const isKept = this.allocation.instructionFates[instruction] !== InstructionFate.Removed;
      const isTerminator = (fn.instructionFlags[instruction] & InstructionFlag.Terminator) !== 0;
      if (isKept && this.addFused(instruction)) {
        line = instructionLine[instruction] - 1;
        continue;
      }
      if (isKept) this.instructions.begin(instruction);
      for (; line >= Math.max(instructionLine[instruction], 0); line--) {
        if (!isKept || machine.opcodes[lines.opcode[line]].isDebug) continue;
        const text = this.instructions.print(instruction, line);
        this.reversedLines.push(isTerminator ? redirect(text, detours) : text);
      }
      this.addSite(instruction);
    }
    const liveIns =
      block === 0 ? listing.blocks[0].liveIns.map((name) => `$${name.toLowerCase()}`) : this.liveIns(block);
    return this.finishBlock(listing.blocks[block].label, this.printSuccessors(block), liveIns);
  }

  private addDebugLines(lines: readonly string[] | undefined): void {
    for (let index = (lines?.length ?? 0) - 1; lines && index >= 0; index--) this.reversedLines.push(lines[index]);
  }

  /** New blocks come between this one and the next, so falling into the next takes a jump. llc lays them out anew. */
  private keepFallThrough(block: Block, detours: ReadonlyMap<number, number>): void {
    const { fn, listing } = this.lowered;
    const successors = fn.edgeTarget.subarray(fn.edgeStart[block], fn.edgeStart[block + 1]);
    if (!fallsThrough(listing, block) || !successors.includes(block + 1)) return;
    const { number } = listing.blocks[block + 1];
    if (!detours.has(number)) this.reversedLines.push(this.printJump(number));
  }

  private printSuccessors(block: Block): string {
    const { fn, listing } = this.lowered;
    const detours = this.detours.get(block);
    let text = 'successors:';
    for (let edge = fn.edgeStart[block]; edge < fn.edgeStart[block + 1]; edge++) {
      const { number } = listing.blocks[fn.edgeTarget[edge]];
      const weight = Math.round(fn.edgeProbability[edge] * PROBABILITY_ONE);
      text += `${edge > fn.edgeStart[block] ? ',' : ''} %bb.${detours?.get(number) ?? number}(${weight})`;
    }
    return text;
  }

  /** The registers that are live now, and those outside the allocation that were live into `block`. */
  private liveIns(block: Block): string[] {
    const { machine, frame, blocks } = this.lowered.listing;
    const names: string[] = [];
    for (const name of blocks[block].liveIns) {
      if (!isUsable(machine, frame, machine.physical(name)?.register ?? NONE)) names.push(`$${name}`);
    }
    for (let bank = 0; bank < this.registerNames.length; bank++) {
      for (let mask = this.live.live[bank]; mask !== 0; mask &= mask - 1)
        names.push(this.registerNames[bank][lowestBit(mask)]);
    }
    return names;
  }

  private finishBlock(label: string, successors: string, liveIns: readonly string[]): string {
    if (liveIns.length > 0) this.reversedLines.push(`liveins: ${liveIns.join(', ')}`);
    this.reversedLines.push(successors);
    return `  ${label}${INDENT}${this.reversedLines.reverse().join(INDENT)}\n\n`;
  }
}

/** The function's YAML document, with registers, inserted code and slots in place. */
export function writeFunction(lowered: LoweredText, allocation: Allocation): string {
  return new FunctionWriter(lowered, allocation).write();
}
