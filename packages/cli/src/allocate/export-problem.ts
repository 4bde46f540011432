import { InputError } from '@spillway/ir';
import { spillProblemsOf } from '@spillway/pipeline';
import { toLpFile } from '@spillway/spill-ilp';
import { printProblem } from '@spillway/spill-problem';
import { UsageError } from '../errors.js';
import { openFunction, type Module } from './formats.js';

/** One function's spill problem in one bank, by default the first that it uses, as JSON or as an LP file. */
export function exportProblem(
  module: Module,
  format: 'json' | 'lp',
  functionName: string | undefined,
  bankName: string | undefined,
): string {
  const { target, functionNames } = module;
  if (functionName === undefined && functionNames.length !== 1) {
    throw new UsageError(`the input has ${functionNames.length} functions, so --export-problem needs --function`);
  }
  const { fn } = openFunction(
    module.source(functionName === undefined ? 0 : functionNames.indexOf(functionName)),
    target,
  );
  const problems = spillProblemsOf(fn, target);
  const banks = problems.map(({ bank }) => bank);
  if (banks.length === 0) throw new InputError(`${fn.name} has no operands, so it has no spill problem`);
  const problem = problems[bankName === undefined ? 0 : banks.indexOf(bankName)];
  if (!problem) throw new UsageError(`${fn.name} uses no bank "${bankName}"; it uses ${banks.join(', ')}`);
  return format === 'lp' ? toLpFile(problem) : printProblem(problem);
}
