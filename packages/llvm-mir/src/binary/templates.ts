/** Builds instructions from a description's templates, such as `{to} = LEA32r {first}, 1, $noreg, 4, $noreg`. */
import { InputError } from '@spillway/ir';
import { Command, RegisterFlag, type Commands } from './commands.js';
import type { RegisterMap } from './register-map.js';
import type { LlvmRegister } from './request.js';

const INSTRUCTION = /^(?:(.*?) = )?(\w+) ?(.*)$/;

/** What a hole stands for. */
export type Filling =
  { readonly register: LlvmRegister } | { readonly immediate: number } | { readonly constant: number };

export function buildFromTemplate(
  commands: Commands,
  map: RegisterMap,
  template: string,
  holes: Readonly<Record<string, Filling | undefined>>,
): void {
  const refuse = (text: string): never => {
    throw new InputError(`target ${map.machine.table.name}: the plugin cannot build "${text}" in "${template}"`);
  };
  const addOperand = (text: string, flags: number): void => {
    const filling = /^-?\d+$/.test(text) ? { immediate: Number(text) } : holes[text.slice(1, -1)];
    if (text.startsWith('$')) commands.add(Command.AddRegister, map.numberOf(text.slice(1)), flags);
    else if (!filling) refuse(text);
    else if ('immediate' in filling) commands.add(Command.AddImmediate, filling.immediate);
    else if ('constant' in filling) commands.add(Command.AddConstant, filling.constant);
    else commands.add(Command.AddRegister, filling.register, flags | RegisterFlag.Renamable);
  };
  for (const line of template.split('\n')) {
    const [, results, opcode, inputs] = INSTRUCTION.exec(line) ?? refuse(line);
    commands.build(opcode);
    for (const text of results?.split(', ') ?? []) addOperand(text, RegisterFlag.Defines);
    // LLVM adds an opcode's implicit operands by itself.
    for (const text of inputs.split(', ')) if (text !== '' && !text.startsWith('implicit')) addOperand(text, 0);
  }
}
