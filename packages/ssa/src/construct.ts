/**
 * Pruned SSA from live sets, without dominance frontiers. Blocks are renamed in an order that puts each after its
 * forward predecessors. A live variable gets a phi where those disagree or where an edge is still to come, and phis
 * that turn out to merge nothing are dropped. Linear in the operands and in the edges times their live variables.
 * On an irreducible graph a redundant phi may remain.
 */
import { bytes, copyOfInts, groupByKey, IntList, ints, withTemporaries } from '@spillway/arrays';
import { incomingCount } from '@spillway/dominance';
import { NONE, OperandFlag, type Block, type MachineFunction, type Value } from '@spillway/ir';
import { withColumns } from '@spillway/ir/internal';
import { analyzeControlFlow, computeLiveSets, type BlockSets, type ControlFlow } from '@spillway/liveness';
import { Candidates, dropTrivialPhis, resolve } from './trivial-phis.js';

export interface SsaForm {
  /** Has the same blocks, instructions and operands as the input, and more values and phis. */
  readonly fn: MachineFunction;
  /** For each value, the input's variable of several definitions that it is a version of, or `NONE`. */
  readonly variable: Int32Array;
}

function findRedefined(fn: MachineFunction): Uint8Array | undefined {
  const defined = bytes(fn.valueCount);
  const redefined = bytes(fn.valueCount);
  let any = 0;
  function define(value: Value): void {
    any |= redefined[value] = defined[value];
    defined[value] = 1;
  }
  for (const value of fn.phiValue) define(value);
  for (let operand = 0; operand < fn.operandValue.length; operand++) {
    if (fn.operandFlags[operand] & OperandFlag.Def && fn.operandValue[operand] !== NONE)
      define(fn.operandValue[operand]);
  }
  return any ? redefined : undefined;
}

class Renamer {
  readonly operandValue: Int32Array;
  readonly phiValue: Int32Array;
  readonly phiInputValue: Int32Array;
  /** The variable of each new value. New values are numbered after the old. */
  readonly versions = new IntList();
  readonly candidates = new Candidates();
  /** For each block, each of its live variables and each incoming edge, the version that arrives; `NONE` until known. */
  readonly arriving: Int32Array;
  private readonly arrivingStart: Int32Array;

  private readonly current: Int32Array;

  constructor(
    private readonly fn: MachineFunction,
    private readonly flow: ControlFlow,
    private readonly redefined: Uint8Array,
    private readonly liveIn: BlockSets,
  ) {
    this.operandValue = copyOfInts(fn.operandValue);
    this.phiValue = copyOfInts(fn.phiValue);
    this.phiInputValue = copyOfInts(fn.phiInputValue);
    this.current = ints(fn.valueCount);

    this.arrivingStart = ints(fn.blockCount);
    let total = 0;
    for (let block = 0; block < fn.blockCount; block++) {
      this.arrivingStart[block] = total;
      total += (liveIn.start[block + 1] - liveIn.start[block]) * incomingCount(flow.tree, block);
    }
    this.arriving = ints(total).fill(NONE);
  }

  run(): void {
    const { fn, redefined, phiValue, phiInputValue } = this;
    const inputsFrom = groupByKey(fn.phiInputBlock, fn.blockCount);
    for (const block of this.flow.tree.preorder) {
      this.enter(block);
      for (let phi = fn.phiStart[block]; phi < fn.phiStart[block + 1]; phi++) {
        if (redefined[phiValue[phi]]) phiValue[phi] = this.newVersion(phiValue[phi]);
      }
      this.renameInstructions(block);
      for (let at = inputsFrom.start[block]; at < inputsFrom.start[block + 1]; at++) {
        const input = inputsFrom.members[at];
        if (redefined[phiInputValue[input]]) phiInputValue[input] = this.current[phiInputValue[input]];
      }
      this.leave(block);
    }
  }

  private newVersion(variable: Value): Value {
    this.versions.push(variable);
    return (this.current[variable] = this.fn.valueCount + this.versions.length - 1);
  }

  private enter(block: Block): void {
    const { liveIn, arriving } = this;
    const count = incomingCount(this.flow.tree, block);
    let first = this.arrivingStart[block];
    for (let at = liveIn.start[block]; at < liveIn.start[block + 1]; at++, first += count) {
      let agreed = arriving[first];
      for (let place = 1; place < count; place++) if (arriving[first + place] !== agreed) agreed = NONE;
      if (agreed !== NONE) this.current[liveIn.values[at]] = agreed;
      else this.candidates.add(block, this.newVersion(liveIn.values[at]), first, count);
    }
  }

  private renameInstructions(block: Block): void {
    const { fn, redefined, operandValue, current } = this;
    for (let instruction = fn.instructionStart[block]; instruction < fn.instructionStart[block + 1]; instruction++) {
      const end = fn.operandStart[instruction + 1];
      for (let operand = fn.operandStart[instruction]; operand < end; operand++) {
        const value = operandValue[operand];
        if (value !== NONE && redefined[value] && !(fn.operandFlags[operand] & OperandFlag.Def))
          operandValue[operand] = current[value];
      }
      for (let operand = fn.operandStart[instruction]; operand < end; operand++) {
        const value = fn.operandValue[operand];
        if (value !== NONE && redefined[value] && fn.operandFlags[operand] & OperandFlag.Def)
          operandValue[operand] = this.newVersion(value);
      }
    }
  }

  private leave(block: Block): void {
    const { fn, liveIn } = this;
    for (let edge = fn.edgeStart[block]; edge < fn.edgeStart[block + 1]; edge++) {
      const next = fn.edgeTarget[edge];
      const count = incomingCount(this.flow.tree, next);
      let place = this.arrivingStart[next] + this.flow.tree.search.edgePlace[edge];
      for (let at = liveIn.start[next]; at < liveIn.start[next + 1]; at++, place += count) {
        this.arriving[place] = this.current[liveIn.values[at]];
      }
    }
  }
}

type PhiColumns = Pick<MachineFunction, 'phiStart' | 'phiValue' | 'phiInputStart' | 'phiInputBlock' | 'phiInputValue'>;

function mergePhis(fn: MachineFunction, flow: ControlFlow, renamer: Renamer, replacement: Int32Array): PhiColumns {
  const { edgeSource } = flow.tree.search;
  const { candidates } = renamer;
  dropTrivialPhis(candidates, renamer.arriving, replacement);
  const added = groupByKey(candidates.block.view(), fn.blockCount);
  const allIncoming = groupByKey(fn.edgeTarget, fn.blockCount);
  const phiStart = ints(fn.blockCount + 1);
  const phiValue = ints(fn.phiValue.length + added.members.length);
  const phiInputStart = ints(phiValue.length + 1);
  const blocks = new IntList(2 * phiValue.length);
  const values = new IntList(2 * phiValue.length);
  let count = 0;
  function addInput(block: Block, value: Value): void {
    blocks.push(block);
    values.push(resolve(replacement, value));
    phiInputStart[count + 1] = values.length;
  }

  for (let block = 0; block < fn.blockCount; block++) {
    for (let phi = fn.phiStart[block]; phi < fn.phiStart[block + 1]; phi++) {
      phiInputStart[count + 1] = values.length;
      for (let input = fn.phiInputStart[phi]; input < fn.phiInputStart[phi + 1]; input++) {
        addInput(fn.phiInputBlock[input], renamer.phiInputValue[input]);
      }
      phiValue[count++] = renamer.phiValue[phi];
    }
    for (let next = added.start[block]; next < added.start[block + 1]; next++) {
      const value = candidates.value.items[added.members[next]];
      let place = candidates.first.items[added.members[next]];
      for (let at = allIncoming.start[block]; at < allIncoming.start[block + 1]; at++) {
        const source = edgeSource[allIncoming.members[at]];
        addInput(source, flow.tree.position[source] === NONE ? value : renamer.arriving[place++]);
      }
      phiValue[count++] = value;
    }
    phiStart[block + 1] = count;
  }
  return { phiStart, phiValue, phiInputStart, phiInputBlock: blocks.view(), phiInputValue: values.view() };
}

function rename(fn: MachineFunction, flow: ControlFlow, redefined: Uint8Array): SsaForm {
  const renamer = new Renamer(fn, flow, redefined, computeLiveSets(fn, flow, redefined).liveIn);
  renamer.run();

  const valueCount = fn.valueCount + renamer.versions.length;
  const replacement = ints(valueCount);
  const variable = ints(valueCount);
  const valueClass = ints(valueCount);
  for (let value = 0; value < valueCount; value++) {
    replacement[value] = value;
    variable[value] = value < fn.valueCount ? NONE : renamer.versions.items[value - fn.valueCount];
    valueClass[value] = fn.valueClass[value < fn.valueCount ? value : variable[value]];
  }
  const phis = mergePhis(fn, flow, renamer, replacement);
  const { operandValue } = renamer;
  for (let operand = 0; operand < operandValue.length; operand++) {
    if (operandValue[operand] >= fn.valueCount) operandValue[operand] = resolve(replacement, operandValue[operand]);
  }
  return { fn: withColumns(fn, { valueCount, valueClass, operandValue, ...phis }), variable };
}

function copyOfRenamed({ fn, variable }: SsaForm): SsaForm {
  const columns = {
    valueClass: copyOfInts(fn.valueClass),
    operandValue: copyOfInts(fn.operandValue),
    phiStart: copyOfInts(fn.phiStart),
    phiValue: copyOfInts(fn.phiValue),
    phiInputStart: copyOfInts(fn.phiInputStart),
    phiInputBlock: copyOfInts(fn.phiInputBlock),
    phiInputValue: copyOfInts(fn.phiInputValue),
  };
  return { fn: withColumns(fn, columns), variable: copyOfInts(variable) };
}

/**
 * Gives each definition in reachable code a value of its own. `fn` must be valid. It may have phis already, so this
 * also repairs SSA form after a pass has added definitions.
 */
export function constructSsa(fn: MachineFunction, flow: ControlFlow = analyzeControlFlow(fn)): SsaForm {
  const redefined = findRedefined(fn);
  if (!redefined) return { fn, variable: ints(fn.valueCount).fill(NONE) };
  return withTemporaries(() => rename(fn, flow, redefined), copyOfRenamed);
}
