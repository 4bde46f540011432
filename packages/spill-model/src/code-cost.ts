import {
  edgeSite,
  encodingOf,
  endSite,
  InstructionFate,
  InstructionFlag,
  locationIndex,
  locationKind,
  LocationKind,
  NONE,
  OperandFlag,
  registersToSave,
  type Allocation,
  type Costs,
  type Encoding,
  type Instruction,
  type MachineFunction,
  type Objective,
  type Register,
  type Target,
} from '@spillway/ir';
import { masksOf, type Masks } from '@spillway/ir/internal';
import { analyzeControlFlow, type ControlFlow } from '@spillway/liveness';
import { SIZE_WEIGHT } from './model.js';
import { bytesSaved, formsOfTransfers } from './short-forms.js';

/** What an allocation adds to a function, against one that needs no edit and no save and has every short form. */
export interface CodeCost {
  /** The target's costs times the estimated frequencies, for one call. */
  readonly time: number;
  readonly bytes: number;
}

/** For size, what the logarithm of the time counts for, which only breaks ties. */
const TIME_IN_BYTES = 0.01;

class Tally {
  time = 0;
  bytes = 0;
  private readonly encoding: Encoding;
  private readonly transferForms: number;
  private readonly masks: Masks;

  constructor(
    private readonly fn: MachineFunction,
    private readonly target: Target,
    private readonly allocation: Allocation,
  ) {
    this.encoding = encodingOf(fn, target);
    this.transferForms = formsOfTransfers(this.encoding);
    this.masks = masksOf(target);
  }

  private add(kind: keyof Costs, frequency: number, count = 1): void {
    this.time += count * this.target.costs[kind] * frequency;
    this.bytes += count * this.encoding.sizes[kind];
  }

  private addConstant(instruction: Instruction, frequency: number, count: number): void {
    const flags = this.fn.instructionFlags[instruction];
    if (flags & InstructionFlag.ConstantLoad) this.add('load', frequency, count);
    else this.add('rematerialize', frequency, flags & InstructionFlag.TwoSteps ? 2 * count : count);
  }

  addSite(site: number, frequency: number): void {
    const { edits, editStart } = this.allocation;
    for (let at = editStart[site]; at < editStart[site + 1]; at++) {
      const edit = edits[at];
      if (edit.kind === 'rematerialize') this.addConstant(edit.instruction, frequency, 1);
      else if (edit.kind === 'move' || edit.kind === 'swap') this.add('move', frequency, edit.kind === 'swap' ? 3 : 1);
      else {
        this.add(edit.kind === 'store' ? 'store' : 'load', frequency);
        const register = edit.kind === 'store' ? edit.from : edit.to;
        this.bytes -= bytesSaved(this.masks, this.encoding, this.transferForms, [register], 1);
      }
    }
  }

  addEdge(site: number, frequency: number): void {
    if (this.allocation.editStart[site] === this.allocation.editStart[site + 1]) return;
    this.addSite(site, frequency);
    this.time += this.target.costs.move * frequency;
    this.bytes += this.encoding.sizes.jump;
  }

  addInstruction(instruction: Instruction, frequency: number): void {
    const { fn, allocation, masks, encoding } = this;
    if (allocation.instructionFates[instruction] === InstructionFate.Removed) {
      if (!(fn.instructionFlags[instruction] & InstructionFlag.Copy)) this.addConstant(instruction, frequency, -1);
      return;
    }
    const registers: Register[] = [NONE];
    for (let operand = fn.operandStart[instruction]; operand < fn.operandStart[instruction + 1]; operand++) {
      const location = allocation.operandLocations[operand];
      const defines = fn.operandFlags[operand] & OperandFlag.Def;
      const register = locationKind(location) === LocationKind.Register ? locationIndex(location) : NONE;
      if (defines && operand === fn.operandStart[instruction]) registers[0] = register;
      else registers.push(register);
      if (register !== NONE) continue;
      // An operand in memory costs the access, but no instruction of its own.
      this.add(defines ? 'store' : 'load', frequency);
      this.add('move', frequency, -1);
    }
    const forms = fn.instructionForms?.[instruction] ?? 0;
    if (forms !== 0)
      this.bytes +=
        bytesSaved(masks, encoding, forms, [NONE], 1) - bytesSaved(masks, encoding, forms, registers, registers.length);
  }

  addSaves(): void {
    const { fn, target, allocation } = this;
    const saves = registersToSave(fn, target, allocation).length;
    this.time += saves * (target.costs.load + target.costs.store);
    this.bytes += saves * this.encoding.sizes.save;
  }
}

/** Scores finished code: its edits, operands in memory, saves, jumps on split edges, and missed short forms. Linear. */
export function codeCost(
  fn: MachineFunction,
  target: Target,
  allocation: Allocation,
  { tree, frequency, edgeFrequency }: ControlFlow = analyzeControlFlow(fn),
): CodeCost {
  const tally = new Tally(fn, target, allocation);
  for (const block of tree.preorder) {
    for (let instruction = fn.instructionStart[block]; instruction < fn.instructionStart[block + 1]; instruction++) {
      tally.addSite(instruction, frequency[block]);
      tally.addInstruction(instruction, frequency[block]);
    }
    tally.addSite(endSite(fn, block), frequency[block]);
    for (let edge = fn.edgeStart[block]; edge < fn.edgeStart[block + 1]; edge++)
      tally.addEdge(edgeSite(fn, edge), edgeFrequency[edge]);
  }
  tally.addSaves();
  return { time: tally.time, bytes: tally.bytes };
}

/** One number to compare the allocations of a function by. */
export function scoreOf({ time, bytes }: CodeCost, objective: Objective): number {
  return objective === 'size' ? bytes + TIME_IN_BYTES * Math.log1p(Math.max(time, 0)) : time + SIZE_WEIGHT * bytes;
}
