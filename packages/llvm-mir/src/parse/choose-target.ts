import type { LlvmSection, TargetTable } from '@spillway/target-descriptions';
import { refuseArchitecture } from '../losses/refusals.js';
import { matches } from '../machine/pattern.js';
import type { IrModule } from './ir-module.js';
import { fail, type Source } from './source.js';

type ModuleRule = LlvmSection['modules'][number];

/** Registers that only some of x86's targets have, each with what shows that a module can use it. */
const FURTHER_REGISTERS = [
  { register: 'k0', feature: '+avx512f', registerClass: /vk\d(?<=: ?vk\d)/ },
  { register: 'mm0', registerClass: /vr64(?<=: ?vr64)/ },
  { register: 'r16', feature: '+egpr' },
];

function ruleFor(target: TargetTable, { triple, abi }: IrModule): ModuleRule | undefined {
  return target.llvm?.modules.find(
    (rule) => triple === undefined || (matches(rule.triple, triple) && matches(rule.abi ?? '.*', abi)),
  );
}

/** The first target that serves the module and has the registers that it can use, or else the first that serves it. */
function naturalTarget(file: Source, ir: IrModule, targets: readonly TargetTable[]): TargetTable | undefined {
  const serving = targets.filter((target) => ruleFor(target, ir));
  if (serving.length < 2) return serving[0];
  const definitions = [...ir.definitions.values()];
  const wanted = FURTHER_REGISTERS.filter(
    ({ feature, registerClass }) =>
      (feature && definitions.some(({ definition }) => definition.includes(feature))) || registerClass?.test(file.text),
  );
  const hasAll = ({ banks }: TargetTable): boolean =>
    wanted.every(({ register }) => banks.some(({ registers }) => registers.includes(register)));
  return serving.find(hasAll) ?? serving[0];
}

export function chooseTarget(
  file: Source,
  ir: IrModule,
  targets: readonly TargetTable[],
  given: TargetTable | undefined,
): [TargetTable, ModuleRule] {
  refuseArchitecture(file, ir);
  const module = `${ir.triple}${ir.abi && ` with ABI ${ir.abi}`}`;
  const natural = ir.triple === undefined ? undefined : naturalTarget(file, ir, targets);
  const target = given ?? natural;
  if (!target) {
    const known = targets.flatMap(({ name, llvm }) => (llvm && !llvm.pluginOnly ? name : [])).join(', ');
    const cause =
      ir.triple === undefined ? 'the module has no triple, so name its target' : `no target serves ${module}`;
    fail(file, ir.tripleOffset, `${cause} (there are: ${known})`);
  }
  if (!target.llvm) fail(file, ir.tripleOffset, `target ${target.name} has no llvm section, so it cannot read MIR`);
  if (target.llvm.pluginOnly) fail(file, ir.tripleOffset, `target ${target.name} cannot read MIR text; use the plugin`);
  const rule = ruleFor(target, ir);
  if (!rule) {
    const advice = natural ? `; use ${natural.name}, or name no target` : '';
    fail(file, ir.tripleOffset, `target ${target.name} contradicts the module, which is for ${module}${advice}`);
  }
  return [target, rule];
}
