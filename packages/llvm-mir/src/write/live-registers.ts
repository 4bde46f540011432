import { bytes, groupByKey, IntList, ints } from '@spillway/arrays';
import {
  edgeSite,
  endSite,
  InstructionFate,
  locationIndex,
  locationKind,
  LocationKind,
  NONE,
  OperandFlag,
  type Allocation,
  type Block,
  type Edge,
  type Edit,
  type Instruction,
  type MachineFunction,
  type Register,
} from '@spillway/ir';

/**
 * The registers that are live at a point of the allocated code, for walking it backwards. The masks at the start of each
 * block come from the usual dataflow, in which a block is revisited at most once for each register.
 */
export class LiveRegisters {
  /** One mask for each bank. */
  readonly live: Int32Array;
  /** The registers that nothing has written since the walk began. */
  private readonly kept: Int32Array;
  private readonly liveIn: Int32Array;
  private readonly union: Int32Array;

  constructor(
    private readonly fn: MachineFunction,
    private readonly allocation: Allocation,
    private readonly bankCount: number,
    /** A bank whose registers get no kill flags, or `NONE`. */
    private readonly neverKilled: number,
  ) {
    this.live = ints(bankCount);
    this.kept = ints(bankCount);
    this.union = ints(bankCount);
    this.liveIn = ints(fn.blockCount * bankCount);
    this.solve();
  }

  /** Whether a read at this point gets the kill flag. */
  dies(register: Register): boolean {
    return (this.live[register >> 5] & (1 << register)) === 0 && register >> 5 !== this.neverKilled;
  }

  read(register: Register): void {
    this.live[register >> 5] |= 1 << register;
  }

  private write(bank: number, mask: number): void {
    this.live[bank] &= ~mask;
    this.kept[bank] &= ~mask;
  }

  moveToEndOfEdge(edge: Edge): void {
    const base = this.fn.edgeTarget[edge] * this.bankCount;
    for (let bank = 0; bank < this.bankCount; bank++) this.live[bank] = this.liveIn[base + bank];
  }

  moveToEndOfBlock(block: Block): void {
    const { fn, bankCount, live } = this;
    const union = this.union.fill(0);
    for (let edge = fn.edgeStart[block]; edge < fn.edgeStart[block + 1]; edge++) {
      this.moveToEndOfEdge(edge);
      this.passSite(edgeSite(fn, edge));
      for (let bank = 0; bank < bankCount; bank++) union[bank] |= live[bank];
    }
    for (let bank = 0; bank < bankCount; bank++) live[bank] = union[bank];
  }

  passEdit(edit: Edit): void {
    if (edit.kind !== 'store') this.write(edit.to >> 5, 1 << edit.to);
    if (edit.kind === 'rematerialize') {
      const { operandStart } = this.fn;
      if (operandStart[edit.instruction + 1] - operandStart[edit.instruction] > 1) this.read(edit.to);
    } else if (edit.kind !== 'reload') {
      this.read(edit.from);
      if (edit.kind === 'swap') this.read(edit.to);
    }
  }

  passDefinitions(instruction: Instruction): void {
    const { fn } = this;
    for (let operand = fn.operandStart[instruction]; operand < fn.operandStart[instruction + 1]; operand++) {
      const location = this.allocation.operandLocations[operand];
      if (fn.operandFlags[operand] & OperandFlag.Def && locationKind(location) === LocationKind.Register) {
        this.write(locationIndex(location) >> 5, 1 << locationIndex(location));
      }
    }
    const clobbers = fn.instructionClobbers[instruction];
    for (let bank = 0; clobbers !== NONE && bank < this.bankCount; bank++)
      this.write(bank, fn.clobberSets[clobbers][bank]);
  }

  private passUses(instruction: Instruction): void {
    const { fn } = this;
    for (let operand = fn.operandStart[instruction]; operand < fn.operandStart[instruction + 1]; operand++) {
      const location = this.allocation.operandLocations[operand];
      const isRead = (fn.operandFlags[operand] & OperandFlag.Def) === 0 && fn.operandValue[operand] !== NONE;
      if (isRead && locationKind(location) === LocationKind.Register) this.read(locationIndex(location));
    }
  }

  private passSite(site: number): void {
    const { edits, editStart } = this.allocation;
    for (let index = editStart[site + 1] - 1; index >= editStart[site]; index--) this.passEdit(edits[index]);
  }

  private passBlock(block: Block): void {
    const { fn } = this;
    this.passSite(endSite(fn, block));
    for (
      let instruction = fn.instructionStart[block + 1] - 1;
      instruction >= fn.instructionStart[block];
      instruction--
    ) {
      if (this.allocation.instructionFates[instruction] !== InstructionFate.Removed) {
        this.passDefinitions(instruction);
        this.passUses(instruction);
      }
      this.passSite(instruction);
    }
  }

  private solve(): void {
    const { fn, bankCount, live, kept, liveIn } = this;
    const passes = ints(liveIn.length);
    const edgeSource = ints(fn.edgeTarget.length);
    const pending = new IntList(fn.blockCount);
    const isPending = bytes(fn.blockCount).fill(1);
    for (let block = 0; block < fn.blockCount; block++) {
      live.fill(0);
      kept.fill(-1);
      this.passBlock(block);
      for (let bank = 0; bank < bankCount; bank++) {
        liveIn[block * bankCount + bank] = live[bank];
        passes[block * bankCount + bank] = kept[bank];
      }
      for (let edge = fn.edgeStart[block]; edge < fn.edgeStart[block + 1]; edge++) edgeSource[edge] = block;
    }
    for (let block = 0; block < fn.blockCount; block++) pending.push(block);
    const incoming = groupByKey(fn.edgeTarget, fn.blockCount);
    while (pending.length > 0) {
      const target = pending.pop();
      isPending[target] = 0;
      for (let index = incoming.start[target]; index < incoming.start[target + 1]; index++) {
        const edge = incoming.members[index];
        const block = edgeSource[edge];
        this.moveToEndOfEdge(edge);
        this.passSite(edgeSite(fn, edge));
        for (let bank = 0, at = block * bankCount; bank < bankCount; bank++, at++) {
          const added = live[bank] & passes[at] & ~liveIn[at];
          if (added === 0) continue;
          liveIn[at] |= added;
          if (!isPending[block]) pending.push(block);
          isPending[block] = 1;
        }
      }
    }
  }
}
