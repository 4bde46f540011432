import { InputError, type Allocation, type Instruction, type MachineFunction } from '@spillway/ir';
import type { TargetTable } from '@spillway/target-descriptions';
import { referToExpressions } from './debug/expressions.js';
import { readSourceMap } from './debug/read-source-map.js';
import { repairLosses } from './losses/repairs.js';
import { lower } from './lower/lower.js';
import { otherOperands } from './other-operands.js';
import { Machine } from './machine/machine.js';
import type { Environment } from './parse/frame.js';
import { parseFunction } from './parse/parse-function.js';
import type { Source } from './parse/source.js';
import type { SourceMap } from './source-map.js';
import { writeFunction } from './write/write-function.js';

export interface MirFunction {
  readonly fn: MachineFunction;
  /** The function's MIR document after allocation. */
  write(allocation: Allocation): string;
  /** For listings: the operands of an instruction that are not registers, such as its immediates and its callee. */
  otherOperands(instruction: Instruction): string;
  /** Only there with the option `source`, for a function with debug information. */
  readonly source?: SourceMap;
}

/** All that is needed to read one function apart from its module. It is plain data, so it can go to a worker. */
export interface MirFunctionText extends Environment {
  readonly text: string;
  readonly fileName: string;
  readonly firstLine: number;
}

export function readFunctionAt(source: Source, environment: Environment, target: TargetTable): MirFunction {
  if (!target.llvm) throw new InputError(`${source.fileName}: target ${target.name} has no llvm section`);
  const listing = parseFunction(Machine.of(target, target.llvm), source, environment);
  const lowered = lower(listing);
  return {
    fn: lowered.fn,
    write: (allocation) => {
      const text = repairLosses(writeFunction(lowered, allocation), listing, environment);
      return referToExpressions(text, environment.expressions);
    },
    otherOperands: (instruction) => otherOperands(lowered, instruction),
    source: environment.debugNodes?.size
      ? readSourceMap(lowered, environment.definition, environment.debugNodes)
      : undefined,
  };
}

/** Reads what `functionText` gave, for its module's target. */
export function readMirFunction(part: MirFunctionText, target: TargetTable): MirFunction {
  return readFunctionAt({ text: part.text, fileName: part.fileName, firstLine: () => part.firstLine }, part, target);
}
