/**
 * The reachable code of an allocated function as one row of positions, with the positions at which each register, slot
 * and value is written. The nodes are the blocks, then the edges that have edits. A node's first position stands for
 * its phis; each instruction and each edit has one more.
 */
import { bytes, groupByKey, IntList, ints, type Groups } from '@spillway/arrays';
import {
  edgeSite,
  editDestination,
  editSource,
  endSite,
  InstructionFate,
  InstructionFlag,
  locationIndex,
  locationKind,
  LocationKind,
  NONE,
  OperandFlag,
  registersOf,
  type Block,
  type Instruction,
  type Location,
  type Operand,
  type Register,
  type Value,
} from '@spillway/ir';
import { flowGraph, registerLimit, Shortcuts, type FlowGraph } from '@spillway/ir/internal';
import type { Subject } from './subject.js';
import { isRegister, unitsOfEdit, unitsOfOperand } from './units.js';

/** The event at a node's first position. Any other event is an instruction, or the complement of an edit's index. */
export const NODE_START = 0x7fffffff;

export class Timeline {
  readonly graph: FlowGraph;
  readonly shortcuts: Shortcuts;
  readonly events: Int32Array;
  readonly nodeAt: Int32Array;
  readonly nodeStart: Int32Array;
  readonly nodeEnd: Int32Array;
  length = 0;
  /** For each key, the positions that write it, in rising order. */
  readonly writes: Groups;
  /** 1 for a use that plainly reads what an instruction earlier in its block left there, as most uses do. */
  readonly evident: Uint8Array;

  /** Each safepoint writes this key. */
  readonly safepointKey: number;

  private readonly nodeEdges = new IntList();
  private readonly nodeSources = new IntList();
  private readonly firstSlotKey: number;
  private readonly firstValueKey: number;
  private readonly writtenKeys: IntList;
  private readonly writePositions: IntList;
  /** For each key, the definition that wrote it last, or `NONE` if something else did. */
  private readonly lastDefinition: Int32Array;
  private readonly clobbered: readonly (readonly Register[])[];

  constructor(private readonly subject: Subject) {
    const { fn, target, allocation } = subject;
    this.graph = this.splitEdges();
    this.shortcuts = new Shortcuts(this.graph);
    const nodeCount = this.graph.place.length;
    const capacity = nodeCount + fn.instructionCount + allocation.edits.length;
    this.events = ints(capacity);
    this.nodeAt = ints(capacity);
    this.nodeStart = ints(nodeCount);
    this.nodeEnd = ints(nodeCount);
    this.evident = bytes(allocation.operandLocations.length);
    this.firstSlotKey = registerLimit(target);
    this.firstValueKey = this.firstSlotKey + allocation.slots.length;
    this.safepointKey = this.keyOfValue(fn.valueCount);
    this.lastDefinition = ints(this.safepointKey + 1).fill(NONE);
    this.writtenKeys = new IntList(capacity * 2);
    this.writePositions = new IntList(capacity * 2);
    this.clobbered = this.findClobberedRegisters();
    for (let rank = 0; rank < this.shortcuts.ranked.length; rank++) this.addNode(this.shortcuts.ranked[rank]);

    this.writes = groupByKey(this.writtenKeys.items, this.safepointKey + 1, this.writtenKeys.length);
    const { members } = this.writes;
    for (let index = 0; index < members.length; index++) members[index] = this.writePositions.items[members[index]];
  }

  keyOfLocation(location: Location): number {
    return locationIndex(location) + (locationKind(location) === LocationKind.Slot ? this.firstSlotKey : 0);
  }

  keyOfValue(value: Value): number {
    return this.firstValueKey + value;
  }

  /** The block that a node is, or that its edge leaves. */
  blockOf(node: number): Block {
    const { blockCount } = this.subject.fn;
    return node < blockCount ? node : this.nodeSources.items[node - blockCount];
  }

  private splitEdges(): FlowGraph {
    const { fn, allocation } = this.subject;
    const edgeCount = fn.edgeTarget.length;
    for (let block = 0; block < fn.blockCount; block++) {
      for (let edge = fn.edgeStart[block]; edge < fn.edgeStart[block + 1]; edge++) {
        const site = edgeSite(fn, edge);
        if (allocation.editStart[site] === allocation.editStart[site + 1]) continue;
        this.nodeEdges.push(edge);
        this.nodeSources.push(block);
      }
    }
    const added = this.nodeEdges.length;
    const start = ints(fn.blockCount + added + 1);
    const targets = ints(edgeCount + added);
    start.set(fn.edgeStart);
    targets.set(fn.edgeTarget);
    for (let index = 0; index < added; index++) {
      const edge = this.nodeEdges.items[index];
      targets[edgeCount + index] = targets[edge];
      targets[edge] = fn.blockCount + index;
      start[fn.blockCount + index + 1] = edgeCount + index + 1;
    }
    return flowGraph(fn.blockCount + added, start, targets);
  }

  /** The registers of each clobber set, less those that never hold anything, whose clobbering need not be recorded. */
  private findClobberedRegisters(): Register[][] {
    const { subject } = this;
    const { fn, target, allocation } = subject;
    if (fn.clobberSets.length === 0) return [];
    const occupied = bytes(this.firstSlotKey);
    const occupy = (place: Location, units: number): void => {
      for (let unit = 0; isRegister(place) && unit < units; unit++) occupied[locationIndex(place) + unit] = 1;
    };
    for (let operand = 0; operand < allocation.operandLocations.length; operand++) {
      occupy(allocation.operandLocations[operand], unitsOfOperand(subject, operand));
    }
    for (const edit of allocation.edits) {
      occupy(editDestination(edit), unitsOfEdit(subject, edit));
      if (edit.kind === 'swap') occupy(editSource(edit), unitsOfEdit(subject, edit));
    }
    return fn.clobberSets.map((set) => registersOf(target, set).filter((register) => occupied[register]));
  }

  private addEvent(node: number, event: number): void {
    this.nodeAt[this.length] = node;
    this.events[this.length++] = event;
  }

  private addWrite(key: number, definition: number): void {
    this.writtenKeys.push(key);
    this.writePositions.push(this.length - 1);
    this.lastDefinition[key] = definition;
  }

  private addWrites(place: Location, units: number, definition: number): void {
    const key = this.keyOfLocation(place);
    for (let unit = isRegister(place) ? units - 1 : 0; unit >= 0; unit--) this.addWrite(key + unit, definition);
  }

  private isLeftBy(definition: Operand, first: Register, units: number): boolean {
    for (let unit = 0; unit < units; unit++) if (this.lastDefinition[first + unit] !== definition) return false;
    return true;
  }

  private addNode(node: number): void {
    const { fn } = this.subject;
    this.nodeStart[node] = this.length;
    this.addEvent(node, NODE_START);
    if (node >= fn.blockCount) this.addEdits(node, edgeSite(fn, this.nodeEdges.items[node - fn.blockCount]));
    else {
      for (let phi = fn.phiStart[node]; phi < fn.phiStart[node + 1]; phi++) {
        this.addWrite(this.keyOfValue(fn.phiValue[phi]), NONE);
      }
      for (let instruction = fn.instructionStart[node]; instruction < fn.instructionStart[node + 1]; instruction++) {
        this.addEdits(node, instruction);
        this.addInstruction(node, instruction);
      }
      this.addEdits(node, endSite(fn, node));
    }
    this.nodeEnd[node] = this.length;
  }

  private addEdits(node: number, site: number): void {
    const { edits, editStart } = this.subject.allocation;
    for (let index = editStart[site]; index < editStart[site + 1]; index++) {
      const edit = edits[index];
      this.addEvent(node, ~index);
      const units = unitsOfEdit(this.subject, edit);
      this.addWrites(editDestination(edit), units, NONE);
      if (edit.kind === 'swap') this.addWrites(editSource(edit), units, NONE);
    }
  }

  private addInstruction(block: Block, instruction: Instruction): void {
    const { fn, allocation } = this.subject;
    const first = fn.operandStart[instruction];
    const end = fn.operandStart[instruction + 1];
    const emitted = allocation.instructionFates[instruction] !== InstructionFate.Removed;
    const blockOperands = fn.operandStart[fn.instructionStart[block]];
    this.addEvent(block, instruction);
    for (let operand = first; emitted && operand < end; operand++) {
      const value = fn.operandValue[operand];
      const location = allocation.operandLocations[operand];
      if (fn.operandFlags[operand] & OperandFlag.Def || value === NONE) continue;
      if (locationKind(location) !== LocationKind.Register || fn.valueIsReference?.[value]) continue;
      const definition = this.lastDefinition[this.keyOfValue(value)];
      if (definition < blockOperands || definition >= first) continue;
      if (this.isLeftBy(definition, locationIndex(location), unitsOfOperand(this.subject, operand)))
        this.evident[operand] = 1;
    }
    if (fn.instructionFlags[instruction] & InstructionFlag.Safepoint) this.addWrite(this.safepointKey, NONE);
    const clobbers = fn.instructionClobbers[instruction];
    if (clobbers !== NONE) for (const register of this.clobbered[clobbers]) this.addWrite(register, NONE);
    for (let operand = first; operand < end; operand++) {
      if (!(fn.operandFlags[operand] & OperandFlag.Def)) continue;
      this.addWrite(this.keyOfValue(fn.operandValue[operand]), operand);
      if (emitted) this.addWrites(allocation.operandLocations[operand], unitsOfOperand(this.subject, operand), operand);
    }
  }
}
