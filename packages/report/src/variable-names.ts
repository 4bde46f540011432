/**
 * Carries the client's names over to the SSA form. That has the same operands, so each operand pairs a value of the
 * client's with the version, or the source of a forwarded copy, that stands for it there. Names then spread through
 * phis and copies, to values that have none. Linear in the function's size.
 */
import { InstructionFlag, NONE, OperandFlag, type MachineFunction, type Value } from '@spillway/ir';
import { mapOwned } from '@spillway/ir/internal';
import type { SourceVariable } from './source.js';

interface Ssa {
  readonly fn: MachineFunction;
  readonly variable: Int32Array;
}

/** A value keeps the first name that it is offered. */
function offer(names: Map<Value, string>, value: Value, name: string | undefined): void {
  if (value !== NONE && name !== undefined && !names.has(value)) names.set(value, name);
}

function nameAtInstructions(
  given: MachineFunction,
  ssa: Ssa,
  variables: readonly SourceVariable[],
): Map<Value, string> {
  const { fn } = ssa;
  const names = new Map<Value, string>();
  const redefined = new Set(ssa.variable);
  const byInstruction = new Map<number | undefined, SourceVariable[]>();
  for (const variable of variables) {
    if (!byInstruction.get(variable.after)?.push(variable)) byInstruction.set(variable.after, [variable]);
  }
  for (let block = 0; block < fn.blockCount; block++) {
    const versions = new Map<Value, Value>();
    const versionOf = (value: Value): Value => versions.get(value) ?? (redefined.has(value) ? NONE : value);
    /** The names of values that the block has not mentioned yet. */
    const awaited = new Map<Value, string>();
    for (const phi of mapOwned(fn.phiStart, block, (own) => fn.phiValue[own])) versions.set(ssa.variable[phi], phi);
    for (let instruction = fn.instructionStart[block]; instruction < fn.instructionStart[block + 1]; instruction++) {
      const operands = mapOwned(fn.operandStart, instruction, (operand) => operand);
      const isUse = (operand: number): number => Number((fn.operandFlags[operand] & OperandFlag.Def) === 0);
      let lastRead = NONE;
      for (const operand of operands.sort((a, b) => isUse(b) - isUse(a))) {
        const value = given.operandValue[operand];
        // A forwarded copy has lost its operands, and its result is its source.
        const own = fn.operandValue[operand];
        const version = own !== NONE ? own : isUse(operand) ? versionOf(value) : lastRead;
        if (isUse(operand)) offer(names, (lastRead = version), awaited.get(value));
        awaited.delete(value);
        versions.set(value, version);
      }
      for (const { name, value } of byInstruction.get(instruction) ?? []) {
        if (versions.has(value)) offer(names, versionOf(value), name);
        else awaited.set(value, name);
      }
    }
  }
  return names;
}

/** The values that a phi or a copy joins. */
function findPartners(fn: MachineFunction): Map<Value, Value[]> {
  const partners = new Map<Value, Value[]>();
  const add = (from: Value, to: Value): unknown => partners.get(from)?.push(to) ?? partners.set(from, [to]);
  function join(a: Value, b: Value): void {
    if (a === NONE || b === NONE) return;
    add(a, b);
    add(b, a);
  }
  for (let phi = 0; phi < fn.phiStart[fn.blockCount]; phi++)
    mapOwned(fn.phiInputStart, phi, (input) => join(fn.phiValue[phi], fn.phiInputValue[input]));
  for (let instruction = 0; instruction < fn.instructionCount; instruction++) {
    const first = fn.operandStart[instruction];
    if (fn.instructionFlags[instruction] & InstructionFlag.Copy)
      join(fn.operandValue[first], fn.operandValue[first + 1]);
  }
  return partners;
}

export function nameValues(given: MachineFunction, ssa: Ssa, variables: readonly SourceVariable[]): Map<Value, string> {
  const names = nameAtInstructions(given, ssa, variables);
  const nameOfGiven = new Map(variables.toReversed().map(({ value, name }) => [value, name]));
  const alwaysNamed = new Set(variables.flatMap(({ value, after }) => (after === undefined ? value : [])));
  // A value of several definitions may be a variable in one place and a temporary in the next.
  const redefined = new Set(ssa.variable);
  const isOneThing = (value: Value): boolean => alwaysNamed.has(value) || !redefined.has(value);
  for (const [value, name] of nameOfGiven) if (isOneThing(value)) offer(names, value, name);
  given.operandValue.forEach((value, operand) => {
    if (value !== NONE && isOneThing(value)) offer(names, ssa.fn.operandValue[operand], nameOfGiven.get(value));
  });
  const partners = findPartners(ssa.fn);
  // A map's iterator also visits what is added meanwhile.
  for (const [value, name] of names) for (const partner of partners.get(value) ?? []) offer(names, partner, name);
  return names;
}
