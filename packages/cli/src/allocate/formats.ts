import { InputError, parseSir, printAllocation, type MachineFunction } from '@spillway/ir';
import { readMir, readMirFunction, type MirFunction, type MirFunctionText } from '@spillway/llvm-mir';
import { builtinTargets, findTarget, type TargetTable } from '@spillway/target-descriptions';
import type { Input } from '../io/read-input.js';

const MIR_CHARACTERS_PER_INSTRUCTION = 140;

/** One function of a module as plain data, so that any thread can take it from here to its output text. */
export type FunctionSource = { readonly mir: MirFunctionText } | { readonly fn: MachineFunction };

export interface Module {
  readonly target: TargetTable;
  /** The output before the first function. */
  readonly header: string;
  readonly functionNames: readonly string[];
  /** In instructions, roughly. */
  readonly functionSizes: readonly number[];
  source(index: number): FunctionSource;
}

function builtinTarget(name: string): TargetTable {
  const target = findTarget(name);
  if (!target) throw new InputError(`${name} is not a built-in target; give its description or package to --target`);
  return target;
}

export function readSirModule({ name, text }: Input, given: TargetTable | undefined): Module {
  const { target, functions } = parseSir(text, given ?? builtinTarget, name);
  return {
    target: given ?? builtinTarget(target.name),
    header: '',
    functionNames: functions.map((fn) => fn.name),
    functionSizes: functions.map((fn) => fn.instructionCount),
    source: (index) => ({ fn: functions[index] }),
  };
}

function readMirModule({ name, text }: Input, target: TargetTable | undefined, source: boolean): Module {
  const module = readMir(text, { fileName: name, targets: builtinTargets, target, source });
  return {
    target: module.target,
    header: module.header,
    functionNames: Array.from({ length: module.functionCount }, (_, index) => module.functionName(index)),
    functionSizes: Array.from(
      { length: module.functionCount },
      (_, index) => module.functionSize(index) / MIR_CHARACTERS_PER_INSTRUCTION,
    ),
    source: (index) => ({ mir: module.functionText(index) }),
  };
}

/** The first line that is neither blank nor a comment tells the formats apart, so standard input needs no name. */
export function readModule(input: Input, target: TargetTable | undefined, withSource = false): Module {
  const firstWord = /^[ \t]*([^\s#]+)/m.exec(input.text)?.[1];
  const isSir = firstWord?.toLowerCase() === 'sir' || /\.sir$/i.test(input.name);
  return isSir ? readSirModule(input, target) : readMirModule(input, target, withSource);
}

export function openFunction(source: FunctionSource, target: TargetTable): MirFunction {
  if ('mir' in source) return readMirFunction(source.mir, target);
  return {
    fn: source.fn,
    write: (allocation) => printAllocation(source.fn, target, allocation),
    otherOperands: () => '',
  };
}
