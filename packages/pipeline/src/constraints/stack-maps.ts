/**
 * Stack maps, by liveness of places in the finished code: a place is live with a reference if some use will read that
 * reference from it, or from a place that edits fill from it. So a map has every copy that matters and no dead one,
 * whatever the spiller and the colourer did. Each sweep is linear in the code and the live references; loops take a few.
 */
import {
  edgeSite,
  endSite,
  InstructionFlag,
  locationKind,
  LocationKind,
  NONE,
  OperandFlag,
  type Allocation,
  type Block,
  type Edge,
  type Instruction,
  type Location,
  type MachineFunction,
  type Operand,
  type StackMap,
  type Target,
  type Value,
} from '@spillway/ir';
import { flowGraph, mapOwned } from '@spillway/ir/internal';
import { cellOf, locationOf, transfersOf, type Cell } from './cells.js';

/** The references that each cell is needed for. A list is never changed, so states may share it. */
class Needs {
  constructor(readonly cells = new Map<Cell, readonly Value[]>()) {}

  get size(): number {
    let size = 0;
    for (const values of this.cells.values()) size += values.length;
    return size;
  }

  add(cell: Cell, values: readonly Value[]): void {
    if (values.length === 0 || locationKind(locationOf(cell)) === LocationKind.Home) return;
    const known = this.cells.get(cell);
    this.cells.set(cell, known ? [...new Set([...known, ...values])] : values);
  }

  /** Replaces values all at once; by `NONE`, to drop them. */
  rename(sources: ReadonlyMap<Value, Value>): void {
    for (const [cell, values] of sources.size > 0 ? this.cells : []) {
      if (!values.some((value) => sources.has(value))) continue;
      const renamed = new Set(values.map((value) => sources.get(value) ?? value));
      renamed.delete(NONE);
      if (renamed.size > 0) this.cells.set(cell, [...renamed]);
      else this.cells.delete(cell);
    }
  }

  toReferences(): StackMap['references'] {
    const byValue = new Map<Value, Location[]>();
    for (const [cell, values] of [...this.cells].sort((a, b) => a[0] - b[0])) {
      const value = Math.min(...values);
      byValue.set(value, [...(byValue.get(value) ?? []), locationOf(cell)]);
    }
    return Array.from(byValue, ([value, locations]) => ({ value, locations })).sort((a, b) => a.value - b.value);
  }
}

class Sweeper {
  readonly maps = new Map<Instruction, StackMap['references']>();
  private readonly atStart: (Needs | undefined)[] = [];

  constructor(
    private readonly fn: MachineFunction,
    private readonly target: Target,
    private readonly allocation: Allocation,
    private readonly isReference: Uint8Array,
  ) {}

  /** Returns whether more is needed at the block's start than was known. */
  sweep(block: Block): boolean {
    const { fn } = this;
    const needs = new Needs();
    for (let edge = fn.edgeStart[block]; edge < fn.edgeStart[block + 1]; edge++) {
      for (const [cell, values] of this.beforeEdge(block, edge).cells) needs.add(cell, values);
    }
    this.undoEdits(needs, endSite(fn, block));
    for (
      let instruction = fn.instructionStart[block + 1] - 1;
      instruction >= fn.instructionStart[block];
      instruction--
    ) {
      this.undoInstruction(needs, instruction);
      this.undoEdits(needs, instruction);
    }
    const grew = needs.size > (this.atStart[block]?.size ?? 0);
    this.atStart[block] = needs;
    return grew;
  }

  private beforeEdge(from: Block, edge: Edge): Needs {
    const { fn } = this;
    const to = fn.edgeTarget[edge];
    const needs = new Needs(new Map(this.atStart[to]?.cells));
    const inputs = new Map<Value, Value>();
    for (let phi = fn.phiStart[to]; phi < fn.phiStart[to + 1]; phi++) {
      if (!this.isReference[fn.phiValue[phi]]) continue;
      inputs.set(fn.phiValue[phi], fn.phiInputValue[fn.phiInputBlock.indexOf(from, fn.phiInputStart[phi])]);
    }
    needs.rename(inputs);
    this.undoEdits(needs, edgeSite(fn, edge));
    return needs;
  }

  private undoEdits(needs: Needs, site: number): void {
    const { edits, editStart } = this.allocation;
    for (let at = editStart[site + 1] - 1; at >= editStart[site] && needs.cells.size > 0; at--) {
      const transfers = transfersOf(this.fn, this.target, edits[at]);
      const carried = transfers.map(([to]) => needs.cells.get(to) ?? []);
      for (const [to] of transfers) needs.cells.delete(to);
      transfers.forEach(([, from], index) => needs.add(from, carried[index]));
    }
  }

  private undoInstruction(needs: Needs, instruction: Instruction): void {
    const { fn } = this;
    const locations = this.allocation.operandLocations;
    const flags = fn.instructionFlags[instruction];
    const operands = mapOwned(fn.operandStart, instruction, (operand) => operand).filter(
      (operand) => this.isReference[fn.operandValue[operand]],
    );
    const definitions = operands.filter((operand) => fn.operandFlags[operand] & OperandFlag.Def);
    const uses = operands.filter((operand) => !definitions.includes(operand));
    const source = flags & InstructionFlag.Copy && uses.length > 0 ? fn.operandValue[uses[0]] : NONE;
    const read = (use: Operand): void => {
      if (locations[use] !== NONE) needs.add(cellOf(locations[use]), [fn.operandValue[use]]);
    };
    for (const definition of definitions) needs.cells.delete(cellOf(locations[definition]));
    needs.rename(new Map(definitions.map((operand) => [fn.operandValue[operand], source])));
    uses.filter((use) => fn.operandFlags[use] & OperandFlag.Late).forEach(read);
    if (flags & InstructionFlag.Safepoint) this.maps.set(instruction, needs.toReferences());
    uses.forEach(read);
  }
}

export function computeStackMaps(fn: MachineFunction, target: Target, allocation: Allocation): StackMap[] {
  const safepoints = [...fn.instructionFlags.keys()].filter(
    (at) => fn.instructionFlags[at] & InstructionFlag.Safepoint,
  );
  const sweeper = new Sweeper(fn, target, allocation, fn.valueIsReference ?? new Uint8Array(0));
  if (safepoints.length > 0 && fn.valueIsReference) {
    const { order, place, predecessors } = flowGraph(fn.blockCount, fn.edgeStart, fn.edgeTarget);
    const stale = new Uint8Array(order.length).fill(1);
    while (stale.includes(1)) {
      for (let index = order.length - 1; index >= 0; index--) {
        const block = order[index];
        if (!stale[index]) continue;
        stale[index] = 0;
        if (!sweeper.sweep(block)) continue;
        for (let at = predecessors.start[block]; at < predecessors.start[block + 1]; at++)
          stale[place[predecessors.members[at]]] = 1;
      }
    }
  }
  return safepoints.map((instruction) => ({ instruction, references: sweeper.maps.get(instruction) ?? [] }));
}
