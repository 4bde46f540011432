import { ints } from '@spillway/arrays';
import { InstructionFlag, NONE, OperandFlag, type MachineFunction } from '@spillway/ir';
import { endLine, LineFlag, MentionFlag, type Listing } from '../listing.js';
import { Clobbers } from './clobbers.js';
import { lowerEdges, type Edges } from './edges.js';
import { markCommutable, markMemoryOperands } from './folding.js';
import { findLinesCrossed } from './live-widths.js';
import { Operands } from './operands.js';
import { Rematerialization } from './rematerialization.js';
import { chooseEncoding, findShortForms } from './short-forms.js';
import { numberValues, type Values } from './values.js';
import { chooseValueClasses, isPlainCopy } from './widths.js';

/** The opcode of instruction 0, which defines the incoming registers and has no line. */
const ARGUMENTS = 'ARGUMENTS';

/** A function for the allocator, with the way back to LLVM's. */
export interface Lowered<Source extends Listing = Listing> {
  readonly listing: Source;
  readonly fn: MachineFunction;
  readonly values: Values;
  readonly operands: Operands;
  /** The line of each instruction. A terminator also stands for the lines after it. */
  readonly instructionLine: Int32Array;
  readonly tableOwners: Edges['tableOwners'];
  /** In bytes, for each bank. */
  readonly widestValue: readonly number[];
}

class Instructions {
  count = 0;
  readonly line: Int32Array;
  readonly opcode: Int32Array;
  readonly flags: Int32Array;
  readonly clobberSet: Int32Array;
  readonly operandStart: Int32Array;
  private readonly rematerialization: Rematerialization;

  constructor(
    private readonly listing: Listing,
    private readonly values: Values,
    private readonly operands: Operands,
    private readonly clobbers: Clobbers,
  ) {
    const capacity = listing.lines.count + 1;
    this.line = ints(capacity);
    this.opcode = ints(capacity);
    this.flags = ints(capacity);
    this.clobberSet = ints(capacity).fill(NONE);
    this.operandStart = ints(capacity + 1);
    this.rematerialization = new Rematerialization(listing, operands, values);
  }

  addArguments(): void {
    const { operands } = this;
    this.open(NONE, this.listing.machine.opcodeId(ARGUMENTS));
    for (const [register, value] of new Map(this.values.arguments.map(({ register, value }) => [register, value]))) {
      operands.add(value, OperandFlag.Def, operands.valueClass[value], register);
    }
    this.operandStart[1] = operands.count;
  }

  addBlock(block: number): void {
    const { listing, operands } = this;
    const { lines, machine } = listing;
    let isEnding = false;
    for (let line = listing.blocks[block].firstLine; line < endLine(listing, block); line++) {
      const opcode = machine.opcodes[lines.opcode[line]];
      if (opcode.isDebug) continue;
      if (!isEnding) this.open(line, lines.opcode[line]);
      else if (!opcode.isTerminator) listing.facts.refuse('line', line, `${opcode.name} follows a terminator`);
      isEnding = opcode.isTerminator;
      const instruction = this.count - 1;
      if (isPlainCopy(listing, this.values, line) && this.mayShareSlot(line)) {
        operands.addCopy(line);
        this.flags[instruction] = InstructionFlag.Copy;
      } else {
        operands.addLine(line, opcode);
        markCommutable(listing, operands, line);
        if (this.line[instruction] === line) markMemoryOperands(listing, operands, line);
        const repeatable = this.rematerialization.flagsOf(line, this.operandStart[instruction]);
        this.flags[instruction] |= repeatable | (isEnding ? InstructionFlag.Terminator : 0);
        this.addEffects(instruction, line, block);
      }
      this.operandStart[this.count] = operands.count;
    }
  }

  /** The allocator may give both sides of a copy one slot. */
  private mayShareSlot(line: number): boolean {
    const { lines, machine } = this.listing;
    if (machine.narrowsSlots) return true;
    const sizeAt = (mention: number): number =>
      machine.table.classes[this.operands.valueClass[this.values.mentionValue[mention]]].size;
    return sizeAt(lines.mentionStart[line]) === sizeAt(lines.mentionStart[line] + 1);
  }

  private open(line: number, opcode: number): void {
    this.line[this.count] = line;
    this.opcode[this.count++] = opcode;
  }

  private addEffects(instruction: number, line: number, block: number): void {
    const { lines, mentions, machine, blocks } = this.listing;
    const flags = lines.flags[line];
    if (flags & LineFlag.ReadsFlags) this.flags[instruction] |= InstructionFlag.ReadsFlags;
    if (flags & LineFlag.WritesFlags) this.flags[instruction] |= InstructionFlag.WritesFlags;
    // A tail call runs after the epilogue: it needs no frame, and nothing is left for its mask to destroy.
    const isTailCall = machine.opcodes[lines.opcode[line]].isBarrier && lines.mask[line] !== NONE;
    if (isTailCall && !blocks[block].successors?.length) return;
    if (flags & LineFlag.NamesStack || lines.mask[line] !== NONE) this.flags[instruction] |= InstructionFlag.NeedsFrame;
    let set = this.clobberSet[instruction];
    if (lines.mask[line] !== NONE) set = this.clobbers.withMask(set, line);
    for (let mention = lines.mentionStart[line]; mention < lines.mentionStart[line + 1]; mention++) {
      if (mentions.flags[mention] & MentionFlag.Clobber)
        set = this.clobbers.withRegister(set, mentions.register[mention]);
    }
    this.clobberSet[instruction] = set;
  }
}

function findWidestValues({ machine }: Listing, valueClass: Int32Array): number[] {
  const widest = machine.table.banks.map(() => 0);
  for (const registerClass of valueClass) {
    const { bank, size } = machine.table.classes[registerClass];
    widest[bank] = Math.max(widest[bank], size);
  }
  return widest;
}

export function lower<Source extends Listing>(listing: Source): Lowered<Source> {
  const { blocks, frame, machine } = listing;
  const edges = lowerEdges(listing);
  const values = numberValues(listing);
  const valueClass = chooseValueClasses(listing, values);
  const widestValue = findWidestValues(listing, valueClass);
  const operands = new Operands(listing, values, valueClass);
  const clobbers = new Clobbers(listing, widestValue, (limits) =>
    findLinesCrossed(listing, values, edges, (value) => {
      const { bank, size } = machine.table.classes[valueClass[value]];
      return size > limits[bank];
    }),
  );
  const instructions = new Instructions(listing, values, operands, clobbers);
  const instructionStart = ints(blocks.length + 1);
  instructions.addArguments();
  for (let block = 0; block < blocks.length; block++) {
    instructions.addBlock(block);
    instructionStart[block + 1] = instructions.count;
    const isEmpty = instructionStart[block] === instructions.count;
    const branches = !isEmpty && instructions.flags[instructions.count - 1] & InstructionFlag.Terminator;
    if (!branches && edges.edgeStart[block + 1] - edges.edgeStart[block] > 1) {
      listing.facts.refuse('block', block, 'the block has several successors but no branch that the target knows');
    }
  }
  const { count } = instructions;
  const encoding = chooseEncoding(listing);
  const operandStart = instructions.operandStart.subarray(0, count + 1);
  const fn: MachineFunction = {
    name: listing.name,
    convention: frame.convention,
    reserved: frame.reserved,
    returnsTwice: listing.returnsTwice,
    objective: listing.optimizesSize ? 'size' : 'speed',
    encoding,
    valueCount: valueClass.length,
    valueClass,
    valueNames: values.names,
    blockCount: blocks.length,
    blockNames: blocks.map(({ number }) => `bb${number}`),
    blockCounts: undefined,
    instructionStart,
    edgeStart: edges.edgeStart,
    edgeTarget: edges.edgeTarget,
    edgeProbability: edges.edgeProbability,
    edgeUnsplittable: edges.edgeUnsplittable,
    phiStart: ints(blocks.length + 1),
    phiValue: ints(0),
    phiInputStart: ints(1),
    phiInputBlock: ints(0),
    phiInputValue: ints(0),
    instructionCount: count,
    opcode: instructions.opcode.subarray(0, count),
    opcodeNames: machine.opcodeNames,
    instructionFlags: instructions.flags.subarray(0, count),
    instructionClobbers: instructions.clobberSet.subarray(0, count),
    clobberSets: clobbers.sets,
    instructionForms: findShortForms(listing, machine.table.encodings?.[encoding], instructions.line, operandStart),
    operandStart,
    operandValue: operands.value.subarray(0, operands.count),
    operandFlags: operands.flags.subarray(0, operands.count),
    operandClass: operands.registerClass.subarray(0, operands.count),
    operandPart: operands.part.subarray(0, operands.count),
    operandFixed: operands.fixed.subarray(0, operands.count),
    operandTie: operands.tie.subarray(0, operands.count),
    operandMemorySize: operands.memorySize?.subarray(0, operands.count),
    operandMemoryAlignment: operands.memoryAlignment?.subarray(0, operands.count),
    operandFollows: operands.follows?.subarray(0, operands.count),
  };
  const { tableOwners } = edges;
  return { listing, fn, values, operands, instructionLine: instructions.line, tableOwners, widestValue };
}
