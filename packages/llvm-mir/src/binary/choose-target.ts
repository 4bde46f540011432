import { InputError } from '@spillway/ir';
import type { LlvmSection, TargetTable } from '@spillway/target-descriptions';
import { isUsable } from '../listing.js';
import { matches } from '../machine/pattern.js';
import { RegisterMap } from './register-map.js';
import type { RegisterTable, Request } from './request.js';

export interface TargetChoice {
  /** The targets to choose from, by the triple and the registers that the function may use. */
  readonly targets: readonly TargetTable[];
  /** Takes the place of that choice, and is refused if it is for another architecture. */
  readonly target?: TargetTable;
}

/** LLVM states conventions and the stack's alignment, so the system and the ABI only break ties. */
function affinity({ modules }: LlvmSection, { triple, abi }: RegisterTable): number {
  const [architecture] = triple.split('-');
  const rules = modules.filter((rule) => matches(rule.triple, triple) || matches(rule.triple, architecture));
  return rules.length === 0 ? 0 : 1 + Number(rules.some((rule) => matches(rule.abi ?? '.*', abi)));
}

/** How many of the registers that LLVM offers this function the description has. */
function coverage(map: RegisterMap, { classes, reserved }: Request): number {
  const frame = { reserved: map.machine.table.banks.map(() => 0) };
  let count = 0;
  for (const { members } of classes) {
    for (const member of members) {
      const [lane] = map.lanes[member];
      if (lane && isUsable(map.machine, frame, lane.register) && !reserved.includes(member)) count++;
    }
  }
  return count;
}

export function chooseTarget(request: Request, { targets, target }: TargetChoice): RegisterMap {
  const { table, name } = request;
  let best: RegisterMap | undefined;
  let bestScore = 0;
  for (const candidate of target ? [target] : targets) {
    const suitability = candidate.llvm ? affinity(candidate.llvm, table) : 0;
    if (!candidate.llvm || suitability === 0) continue;
    const map = RegisterMap.of(table, candidate, candidate.llvm);
    const score = 2 * coverage(map, request) + suitability;
    if (score > bestScore) [best, bestScore] = [map, score];
  }
  if (best) return best;
  if (target) throw new InputError(`${name}: target ${target.name} is not for ${table.triple}`);
  const advice = `\`spillway describe ${table.triple}\` writes a description, and --spillway-target names it`;
  throw new InputError(`${name}: no built-in target serves ${table.triple}; ${advice}`);
}
