import { bankOfRegister, NONE, OperandFlag, registerAt, type Operand, type Register } from '@spillway/ir';
import { lowestBit, withoutLowest, type Mask } from '@spillway/ir/internal';
import type { Group } from '../groups.js';
import type { RegisterFile } from './register-file.js';

/** In moves: a register that costs a save, and one that the plan has promised to another value. */
const CLOSED_COST = 2;
const PROMISED_COST = 0.25;

function costOfSeat(file: RegisterFile, operand: Operand, register: Register, settled: Mask, point: number): number {
  const { fn } = file.prepared;
  const value = fn.operandValue[operand];
  const units = file.span(value, register);
  const wish = file.wish(value);
  const isWished = wish === file.masks.of(register);
  if (!(fn.operandFlags[operand] & OperandFlag.Def)) {
    if (file.registerOf[value] === register) return 0;
    const isWelcome = file.registerOf[value] === NONE && (isWished || !wish);
    if (fn.operandTie[operand] !== NONE) return file.registerOf[value] === NONE ? 0 : 1;
    if (!isWelcome) return units & settled ? 2 : 1;
  }
  const cost = (units & settled ? 1 : 0) + (units & ~file.cheap(bankOfRegister(register)) ? CLOSED_COST : 0);
  return isWished ? cost : cost + (wish ? 1 : 0) + (units & file.plan.busy[point] ? PROMISED_COST : 0);
}

/** The one of `bases` that takes the fewest moves. `settled` has the units of the values that live through. */
export function cheapestBase(file: RegisterFile, group: Group, bases: Mask, settled: Mask, usePoint: number): number {
  const { operandValue } = file.prepared.fn;
  let best = NONE;
  let bestCost = Infinity;
  for (let left = bases; left && bestCost > 0; left = withoutLowest(left)) {
    let cost = 0;
    for (const { operand, offset } of group.members) {
      if (operandValue[operand] !== NONE)
        cost += costOfSeat(file, operand, registerAt(group.bank, lowestBit(left) + offset), settled, usePoint + 1);
    }
    if (cost >= bestCost) continue;
    best = lowestBit(left);
    bestCost = cost;
  }
  return best;
}
