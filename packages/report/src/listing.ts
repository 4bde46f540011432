import {
  editDestination,
  editsAtEnd,
  editsBefore,
  editsOnEdge,
  editSource,
  InstructionFate,
  InstructionFlag,
  locationKind,
  LocationKind,
  locationName,
  NONE,
  OperandFlag,
  type Allocation,
  type Block,
  type Edit,
  type Instruction,
  type MachineFunction,
  type Operand,
  type Slot,
  type Value,
} from '@spillway/ir';
import {
  blockLabel,
  editClass,
  emittedOperands,
  mapOwned,
  operandName,
  placeName,
  unitsOf,
} from '@spillway/ir/internal';
import { need, type AllocationState } from '@spillway/pipeline';
import { RowKind, type BlockDetail, type Row, type SpillDetail } from './detail.js';
import { SlotTenants } from './slot-tenants.js';

const EDIT_KINDS = { move: RowKind.Move, swap: RowKind.Move, store: RowKind.Store, reload: RowKind.Reload } as const;

/** The SSA form beside the allocated code, in dominator preorder, with each value's share of the spill code. */
export class Listing {
  readonly rows: Row[] = [];
  readonly blocks: BlockDetail[] = [];
  readonly words = new Map<string, number>();
  /** The row of each instruction that has one. */
  readonly instructionRows = new Map<Instruction, number>();
  /** By row, the cost of its spill code. */
  readonly rowCosts = new Map<number, number>();
  private readonly spills = new Map<Value, SpillDetail>();
  private readonly model: NonNullable<AllocationState['model']>;
  private readonly fn: MachineFunction;
  private readonly allocation: Allocation;
  private readonly tenants: SlotTenants;

  constructor(
    private readonly state: AllocationState,
    private readonly annotate: (instruction: Instruction) => string,
  ) {
    this.model = need(state, 'model');
    this.fn = this.model.fn;
    this.allocation = need(state, 'allocation');
    this.tenants = new SlotTenants(state);
    for (const block of this.model.flow.tree.preorder) this.addBlock(block);
  }

  spillOf(value: Value): SpillDetail {
    let spill = this.spills.get(value);
    if (!spill) {
      const isConstant = this.model.recipes[value] !== undefined;
      spill = { value, isConstant, stores: 0, reloads: 0, rematerializations: 0, memoryOperands: 0, cost: 0 };
      this.spills.set(value, spill);
    }
    return spill;
  }

  private word(text: string): number {
    if (!this.words.has(text)) this.words.set(text, this.words.size);
    return this.words.get(text)!;
  }

  private blockName(block: Block): string {
    return this.fn.blockNames[block] ?? `block ${blockLabel(this.fn, block)}`;
  }

  private opcodeOf(instruction: Instruction): string {
    return this.fn.opcodeNames[this.fn.opcode[instruction]];
  }

  private addBlock(block: Block): void {
    const { fn, allocation, rows, tenants } = this;
    const { flow, ranges } = this.model;
    const { position, parent } = flow.tree;
    const frequency = flow.frequency[block];
    const first = ranges.demand.firstPoint[block];
    const end = ranges.demand.endPoint[block];
    const addEdits = (edits: readonly Edit[], point: number): void => {
      for (const edit of edits) this.addEdit(edit, point, frequency, (slot) => tenants.at(block, point, slot));
    };
    this.blocks.push({
      name: this.blockName(block),
      row: rows.length,
      dominator: parent[block] === NONE ? NONE : position[parent[block]],
      successors: mapOwned(fn.edgeStart, block, (edge) => position[fn.edgeTarget[edge]]),
      loopDepth: flow.loops.depth[block],
      frequency: Number(frequency.toPrecision(3)),
    });
    rows.push([RowKind.Block, first, NONE, 0, [], []]);
    for (let phi = fn.phiStart[block]; phi < fn.phiStart[block + 1]; phi++) {
      const inputs = mapOwned(fn.phiInputStart, phi, (input) => fn.phiInputValue[input]);
      rows.push([RowKind.Phi, first + 1, this.word('phi'), 1, [fn.phiValue[phi], ...inputs], []]);
    }
    for (let instruction = fn.instructionStart[block]; instruction < fn.instructionStart[block + 1]; instruction++) {
      const point = ranges.demand.firstPoint[block] + 1 + 2 * (instruction - fn.instructionStart[block]);
      addEdits(editsBefore(allocation, instruction), point);
      this.addInstruction(instruction, point, frequency);
    }
    addEdits(editsAtEnd(fn, allocation, block), end);
    for (let edge = fn.edgeStart[block]; edge < fn.edgeStart[block + 1]; edge++) {
      const next = fn.edgeTarget[edge];
      const edits = editsOnEdge(fn, allocation, edge);
      if (edits.length > 0) rows.push([RowKind.Edge, end, this.word(this.blockName(next)), 0, [], []]);
      for (const edit of edits) {
        this.addEdit(edit, end, flow.edgeFrequency[edge], (slot) => {
          const entering = tenants.entering(next, slot);
          return entering === NONE ? tenants.at(block, end, slot) : entering;
        });
      }
    }
  }

  private addInstruction(instruction: Instruction, point: number, frequency: number): void {
    const { fn, allocation } = this;
    const { target } = this.state;
    const defines = (operand: Operand): boolean => (fn.operandFlags[operand] & OperandFlag.Def) !== 0;
    const emitted = emittedOperands(fn, allocation, instruction);
    const definitions = emitted.filter(defines);
    const operands = [...definitions, ...emitted.filter((operand) => !defines(operand))];
    const values = operands.map((operand) => fn.operandValue[operand]);
    if (fn.instructionFlags[instruction] & InstructionFlag.Copy && values.every((value) => value === NONE)) return;
    const isRemoved = allocation.instructionFates[instruction] === InstructionFate.Removed;
    const placed = isRemoved ? [] : operands;
    for (const operand of placed) {
      const value = fn.operandValue[operand];
      if (value === NONE || locationKind(allocation.operandLocations[operand]) === LocationKind.Register) continue;
      this.charge(value, 'memoryOperands', frequency * target.costs[defines(operand) ? 'store' : 'load']);
    }
    const kind = isRemoved ? RowKind.Removed : RowKind.Instruction;
    const places = placed.map((operand) => this.word(operandName(fn, target, allocation, operand)));
    const row = [kind, point, this.word(this.opcodeOf(instruction)), definitions.length, values, places] as const;
    const note = this.annotate(instruction);
    this.instructionRows.set(instruction, this.rows.length);
    this.rows.push(note ? [...row, this.word(note)] : row);
  }

  private addEdit(edit: Edit, point: number, frequency: number, tenantOf: (slot: Slot) => Value): void {
    const { fn, rows } = this;
    const { target } = this.state;
    const { costs } = target;
    if (edit.kind === 'rematerialize') {
      const { instruction } = edit;
      const operands = mapOwned(fn.operandStart, instruction, (operand) => operand);
      const value = fn.operandValue[operands.find((operand) => fn.operandFlags[operand] & OperandFlag.Def)!];
      const loads = fn.instructionFlags[instruction] & InstructionFlag.ConstantLoad;
      this.charge(value, 'rematerializations', frequency * (loads ? costs.load : costs.rematerialize));
      const to = this.word(placeName(target, edit.to, unitsOf(target, editClass(fn, edit))));
      rows.push([RowKind.Rematerialize, point, this.word(`recompute ${this.opcodeOf(instruction)}`), 1, [value], [to]]);
      return;
    }
    const value = edit.kind === 'store' ? tenantOf(edit.to) : edit.kind === 'reload' ? tenantOf(edit.from) : NONE;
    if (edit.kind === 'store') this.charge(value, 'stores', frequency * costs.store);
    if (edit.kind === 'reload') this.charge(value, 'reloads', frequency * costs.load);
    const ends = [editDestination(edit), editSource(edit)];
    const places = ends.map((end) => this.word(locationName(target, end, edit.registerClass)));
    const definitions = edit.kind === 'swap' ? 0 : 1;
    rows.push([EDIT_KINDS[edit.kind], point, this.word(edit.kind), definitions, value === NONE ? [] : [value], places]);
  }

  private charge(
    value: Value,
    count: 'stores' | 'reloads' | 'rematerializations' | 'memoryOperands',
    cost: number,
  ): void {
    // The row is added next.
    this.rowCosts.set(this.rows.length, (this.rowCosts.get(this.rows.length) ?? 0) + cost);
    if (value === NONE) return;
    const spill = this.spillOf(value);
    spill[count]++;
    spill.cost += cost;
  }
}
