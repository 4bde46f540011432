import {
  edgeSite,
  endSite,
  homeLocation,
  InstructionFate,
  locationIndex,
  locationKind,
  LocationKind,
  NONE,
  registerLocation,
  siteCount,
  slotLocation,
  type Allocation,
  type Edit,
  type Instruction,
  type Location,
  type MachineFunction,
  type Target,
} from '@spillway/ir';
import { cellOf, locationOf, transfersOf } from './cells.js';
import { Added, type Rewrite } from './lowering.js';

/** Turns an allocation of a rewritten function into one of the original. */
export class Restorer {
  private readonly operandLocations: Int32Array;
  private readonly instructionFates: Uint8Array;
  private readonly editStart: Int32Array;
  private readonly edits: Edit[] = [];

  constructor(
    private readonly original: MachineFunction,
    private readonly fn: MachineFunction,
    private readonly rewrite: Rewrite,
    private readonly target: Target,
    private readonly allocation: Allocation,
  ) {
    // What nothing below gives a location names a reserved register.
    this.operandLocations = Int32Array.from(original.operandFixed, (fixed) =>
      fixed === NONE ? NONE : registerLocation(fixed),
    );
    this.instructionFates = new Uint8Array(original.instructionCount);
    this.editStart = new Int32Array(siteCount(original) + 1);
  }

  run(): Allocation {
    const { original, fn, rewrite, edits, editStart, operandLocations, instructionFates } = this;
    for (const operand of rewrite.slotOf.keys()) operandLocations[operand] = slotLocation(this.slotOf(operand));
    for (const [operand, constant] of rewrite.constantOf) operandLocations[operand] = homeLocation(constant);
    // What was added after a block's last instruction belongs to the block's end, and the ends come after all instructions.
    const tailStart = fn.instructionStart.slice(1);
    for (let block = 0; block < fn.blockCount; block++) {
      while (tailStart[block] > fn.instructionStart[block] && rewrite.origin[tailStart[block] - 1] === NONE)
        tailStart[block]--;
      for (let at = fn.instructionStart[block]; at < tailStart[block]; at++) this.addInstruction(at);
    }
    for (let block = 0; block < fn.blockCount; block++) {
      for (let at = tailStart[block]; at < fn.instructionStart[block + 1]; at++) this.addInstruction(at);
      this.addEditsOf(endSite(fn, block));
      editStart[endSite(original, block) + 1] = edits.length;
    }
    for (let edge = 0; edge < fn.edgeTarget.length; edge++) {
      this.addEditsOf(edgeSite(fn, edge));
      editStart[edgeSite(original, edge) + 1] = edits.length;
    }
    return {
      operandLocations,
      instructionFates,
      slots: [...this.allocation.slots, ...rewrite.slots],
      edits,
      editStart,
    };
  }

  private slotOf(operand: number): number {
    return this.allocation.slots.length + (this.rewrite.slotOf.get(operand) as number);
  }

  /** The edit that an added store or reload is, on this register. */
  private transfer(added: Instruction, register: number, stores: boolean): Edit {
    const operand = this.rewrite.operandOrigin[this.fn.operandStart[added]];
    const registerClass = this.original.valueClass[this.original.operandValue[operand]];
    const slot = this.slotOf(operand);
    return stores
      ? { kind: 'store', registerClass, from: register, to: slot }
      : { kind: 'reload', registerClass, from: slot, to: register };
  }

  private restoredLocation(location: Location): Location {
    if (locationKind(location) !== LocationKind.Home) return location;
    const { origin, operandOrigin } = this.rewrite;
    const load = locationIndex(location);
    return origin[load] === NONE
      ? slotLocation(this.slotOf(operandOrigin[this.fn.operandStart[load]]))
      : homeLocation(origin[load]);
  }

  private addEditsOf(site: number): void {
    const { allocation, edits } = this;
    for (let at = allocation.editStart[site]; at < allocation.editStart[site + 1]; at++) {
      const edit = allocation.edits[at];
      const own = edit.kind === 'rematerialize' ? this.rewrite.origin[edit.instruction] : NONE;
      if (edit.kind !== 'rematerialize') edits.push(edit);
      else edits.push(own === NONE ? this.transfer(edit.instruction, edit.to, false) : { ...edit, instruction: own });
    }
  }

  private addInstruction(instruction: Instruction): void {
    const { original, fn, rewrite, allocation, edits } = this;
    const own = rewrite.origin[instruction];
    const added: Added = fn.opcode[instruction] - original.opcodeNames.length;
    const firstEdit = edits.length;
    this.addEditsOf(instruction);
    if (own !== NONE) {
      this.editStart[own + 1] = edits.length;
      this.instructionFates[own] = allocation.instructionFates[instruction];
      this.placeOperands(instruction, []);
    } else if (added === Added.Keep) {
      this.placeOperands(instruction, edits.slice(firstEdit).reverse());
    } else if (allocation.instructionFates[instruction] !== InstructionFate.Removed) {
      const register = locationIndex(allocation.operandLocations[fn.operandStart[instruction]]);
      edits.push(this.transfer(instruction, register, added === Added.Store));
    }
  }

  /** Gives the original operands the locations that these had before the edits, which come last first. */
  private placeOperands(instruction: Instruction, undone: readonly Edit[]): void {
    const { fn, rewrite } = this;
    const transfers = undone.map((edit) => new Map(transfersOf(this.original, this.target, edit)));
    for (let operand = fn.operandStart[instruction]; operand < fn.operandStart[instruction + 1]; operand++) {
      if (rewrite.operandOrigin[operand] === NONE) continue;
      let cell = cellOf(this.restoredLocation(this.allocation.operandLocations[operand]));
      for (const sources of transfers) cell = sources.get(cell) ?? cell;
      this.operandLocations[rewrite.operandOrigin[operand]] = locationOf(cell);
    }
  }
}
