import { copyOfInts, DisjointSets, ints } from '@spillway/arrays';
import { InstructionFlag, NONE, OperandFlag, type Instruction, type MachineFunction, type Target } from '@spillway/ir';
import { withColumns } from '@spillway/ir/internal';

/** The operands' values once each copy between two values that never change has been replaced by its source. */
function withoutPlainCopies(fn: MachineFunction, target: Target): Int32Array {
  const { operandFlags, operandStart, valueClass } = fn;
  const operandValue = copyOfInts(fn.operandValue);
  const definitions = ints(fn.valueCount);
  for (let operand = 0; operand < operandValue.length; operand++) {
    if (operandFlags[operand] & OperandFlag.Def) definitions[operandValue[operand]]++;
  }
  // Values of phis are left alone, since they are meant to share a register without overlapping.
  for (const value of fn.phiValue) definitions[value] = 0;
  for (const value of fn.phiInputValue) definitions[value] = 0;
  let same: DisjointSets | undefined;
  let original: Int32Array | undefined;
  for (let copy = 0; copy < fn.instructionCount; copy++) {
    if (!(fn.instructionFlags[copy] & InstructionFlag.Copy)) continue;
    const use = sourceOperand(fn, copy);
    const source = operandValue[use];
    const result = operandValue[2 * operandStart[copy] + 1 - use];
    if (source === NONE || definitions[source] !== 1 || definitions[result] !== 1) continue;
    const from = target.classes[valueClass[source]];
    const to = target.classes[valueClass[result]];
    same ??= new DisjointSets(fn.valueCount);
    original ??= ints(fn.valueCount).fill(NONE);
    if (from.size !== to.size || from.alignment !== to.alignment || same.find(source) === same.find(result)) continue;
    const first = original[same.find(source)] === NONE ? source : original[same.find(source)];
    original[same.join(source, result)] = first;
    operandValue[operandStart[copy]] = operandValue[operandStart[copy] + 1] = NONE;
  }
  for (let operand = 0; same && original && operand < operandValue.length; operand++) {
    const first = operandValue[operand] === NONE ? NONE : original[same.find(operandValue[operand])];
    if (first !== NONE) operandValue[operand] = first;
  }
  return operandValue;
}

export function sourceOperand({ operandStart, operandFlags }: MachineFunction, copy: Instruction): number {
  return operandStart[copy] + (operandFlags[operandStart[copy]] & OperandFlag.Def ? 1 : 0);
}

/**
 * Folds away the copies that only rename a value or serve a constraint. The colourer places what is needed itself:
 *
 *     t = copy a;  call t:x10          becomes   call a:x10
 *     d = copy a;  d = add d, b        becomes   d = add a, b
 *     t:x10 = call;  r = copy t        becomes   r:x10 = call
 *
 * A folded copy stays in place with `NONE` for both operands, so all numbering is kept. It never lengthens a value
 * past another definition of the same variable, which would force a variable apart. One pass; SSA is not needed.
 */
export function forwardCopies(fn: MachineFunction, target: Target): MachineFunction {
  const { operandStart, operandFlags, operandTie, operandFixed } = fn;
  const operandValue = withoutPlainCopies(fn, target);
  const references = ints(fn.valueCount);
  for (let operand = 0; operand < operandValue.length; operand++) {
    if (operandValue[operand] !== NONE) references[operandValue[operand]]++;
  }
  for (const value of fn.phiInputValue) references[value]++;
  for (const value of fn.phiValue) references[value]++;
  const lastDefinition = ints(fn.valueCount).fill(NONE);
  const lastDefiningOperand = ints(fn.valueCount);
  const lastReference = ints(fn.valueCount).fill(NONE);
  const alignmentOf = (value: number): number => target.classes[fn.valueClass[value]].alignment;
  const sizeOf = (value: number): number => target.classes[fn.valueClass[value]].size;

  function erase(copy: Instruction): void {
    operandValue[operandStart[copy]] = operandValue[operandStart[copy] + 1] = NONE;
  }

  function forwardIntoUse(instruction: Instruction, use: number, blockStart: Instruction): void {
    const value = operandValue[use];
    const copy = lastDefinition[value];
    if (copy < blockStart || lastReference[value] !== copy || !(fn.instructionFlags[copy] & InstructionFlag.Copy))
      return;
    const redefined = operandTie[use] !== NONE && operandValue[operandTie[use]] === value;
    const source = operandValue[sourceOperand(fn, copy)];
    if (!(redefined || references[value] === 2) || source === NONE) return;
    if (lastDefinition[source] >= copy || sizeOf(source) < sizeOf(value) || alignmentOf(source) < alignmentOf(value))
      return;
    for (let operand = operandStart[instruction]; operand < operandStart[instruction + 1]; operand++) {
      if (operandValue[operand] === value && !(operandFlags[operand] & OperandFlag.Def)) {
        operandValue[operand] = source;
        references[source]++;
      }
    }
    references[source]--;
    erase(copy);
  }

  /** Whether the definition takes its register while the old value of `variable` is still to be read from there. */
  function overwritesEarly(definition: number, instruction: Instruction, variable: number): boolean {
    if (operandTie[definition] === NONE && !(operandFlags[definition] & OperandFlag.EarlyClobber)) return false;
    for (let use = operandStart[instruction]; use < operandStart[instruction + 1]; use++) {
      if (
        operandValue[use] === variable &&
        use !== operandTie[definition] &&
        !(operandFlags[use] & OperandFlag.Commutable)
      )
        return true;
    }
    return false;
  }

  function forwardIntoDefinition(copy: Instruction, blockStart: Instruction): void {
    const use = sourceOperand(fn, copy);
    const source = operandValue[use];
    const result = operandValue[2 * operandStart[copy] + 1 - use];
    if (source === NONE || source === result || references[source] !== 2) return;
    const definition = lastDefinition[source];
    const operand = lastDefiningOperand[source];
    if (definition < blockStart || lastReference[result] > definition || lastDefinition[result] === definition) return;
    const mayWiden = operandFixed[operand] !== NONE && !(operandFlags[operand] & OperandFlag.Memory);
    if (
      mayWiden
        ? sizeOf(result) < sizeOf(source) || alignmentOf(result) < alignmentOf(source)
        : fn.valueClass[result] !== fn.valueClass[source]
    )
      return;
    if (lastReference[result] === definition && overwritesEarly(operand, definition, result)) return;
    operandValue[operand] = result;
    lastDefinition[result] = lastReference[result] = definition;
    lastDefiningOperand[result] = operand;
    erase(copy);
  }

  for (let block = 0; block < fn.blockCount; block++) {
    const blockStart = fn.instructionStart[block];
    for (let instruction = blockStart; instruction < fn.instructionStart[block + 1]; instruction++) {
      const end = operandStart[instruction + 1];
      if (fn.instructionFlags[instruction] & InstructionFlag.Copy) forwardIntoDefinition(instruction, blockStart);
      for (let operand = operandStart[instruction]; operand < end; operand++) {
        if (operandFlags[operand] & OperandFlag.Def || operandValue[operand] === NONE) continue;
        forwardIntoUse(instruction, operand, blockStart);
      }
      for (let operand = operandStart[instruction]; operand < end; operand++) {
        const value = operandValue[operand];
        if (value === NONE) continue;
        lastReference[value] = instruction;
        if (!(operandFlags[operand] & OperandFlag.Def)) continue;
        lastDefinition[value] = instruction;
        lastDefiningOperand[value] = operand;
      }
    }
  }
  return withColumns(fn, { operandValue });
}
