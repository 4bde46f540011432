import { InstructionFlag, NONE, OperandFlag, type Instruction, type MachineFunction, type Value } from '@spillway/ir';
import type { Piece } from './pieces.js';

/** The last `length` instructions of two pieces do the same, if each of `sources`' keys starts as its value. */
export interface Match {
  readonly length: number;
  /** Of those, the ones that are emitted. */
  readonly size: number;
  /** For every value of the model that is live there, the twin's. */
  readonly sources: ReadonlyMap<Value, Value>;
}

function areAlike(fn: MachineFunction, keys: Int32Array, a: Instruction, b: Instruction): boolean {
  const [first, shift] = [fn.operandStart[a], fn.operandStart[b] - fn.operandStart[a]];
  if (keys[a] !== keys[b] || fn.operandStart[b + 1] - fn.operandStart[a + 1] !== shift) return false;
  if (fn.instructionFlags[a] !== fn.instructionFlags[b] || fn.instructionClobbers[a] !== fn.instructionClobbers[b])
    return false;
  const isSame = (column: ArrayLike<number> | undefined, at: number): boolean => column?.[at] === column?.[at + shift];
  const linksAlike = (column: Int32Array | undefined, at: number): boolean =>
    !column || column[at + shift] === (column[at] === NONE ? NONE : column[at] + shift);
  const columns = [
    fn.operandFlags,
    fn.operandClass,
    fn.operandPart,
    fn.operandFixed,
    fn.operandMemorySize,
    fn.operandMemoryAlignment,
  ];
  for (let at = first; at < fn.operandStart[a + 1]; at++) {
    if (
      !columns.every((column) => isSame(column, at)) ||
      !linksAlike(fn.operandTie, at) ||
      !linksAlike(fn.operandFollows, at)
    )
      return false;
    if (fn.valueClass[fn.operandValue[at]] !== fn.valueClass[fn.operandValue[at + shift]]) return false;
  }
  return true;
}

/** Pairs the live values of the model with those of its twin, one to one. */
class Pairing {
  readonly twinOf = new Map<Value, Value>();
  private readonly modelOf = new Map<Value, Value>();

  pair(model: Value, twin: Value): boolean {
    if ((this.twinOf.get(model) ?? twin) !== twin || (this.modelOf.get(twin) ?? model) !== model) return false;
    this.twinOf.set(model, twin);
    this.modelOf.set(twin, model);
    return true;
  }

  /** Going backwards, definitions end their values. They must be partners, or both unused. */
  pass(fn: MachineFunction, model: Instruction, twin: Instruction): boolean {
    const shift = fn.operandStart[twin] - fn.operandStart[model];
    for (const kind of [OperandFlag.Def, 0]) {
      for (let at = fn.operandStart[model]; at < fn.operandStart[model + 1]; at++) {
        const [own, other] = [fn.operandValue[at], fn.operandValue[at + shift]];
        if ((fn.operandFlags[at] & OperandFlag.Def) !== kind || own === NONE) continue;
        if (!this.pair(own, other)) return false;
        if (kind === 0) continue;
        this.twinOf.delete(own);
        this.modelOf.delete(other);
      }
    }
    return true;
  }
}

/** Walks both pieces back from their ends while they are alike, over at most `limit` instructions. */
export function matchTails(
  fn: MachineFunction,
  keys: Int32Array,
  model: Piece,
  twin: Piece,
  limit = Infinity,
): Match | undefined {
  const pairing = new Pairing();
  if (model.outgoing.length !== twin.outgoing.length) return undefined;
  for (const { to, sources } of model.outgoing) {
    const other = twin.outgoing.find((link) => link.to === to)?.sources;
    if (!other) return undefined;
    for (const value of to.liveIn)
      if (!pairing.pair(sources.get(value) ?? value, other.get(value) ?? value)) return undefined;
  }
  const longest = Math.min(limit, model.end - model.start, twin.end - twin.start);
  let size = 0;
  for (let length = 0; length < longest; length++) {
    const [own, other] = [model.end - length - 1, twin.end - length - 1];
    if (!areAlike(fn, keys, own, other)) return { length, size, sources: pairing.twinOf };
    // The failed step has changed the pairing, so the walk is made again without it.
    if (!pairing.pass(fn, own, other)) return matchTails(fn, keys, model, twin, length);
    if ((fn.instructionFlags[own] & InstructionFlag.Copy) === 0) size++;
  }
  return { length: longest, size, sources: pairing.twinOf };
}
