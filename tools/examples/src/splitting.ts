/** Allocates a function with the spiller of `splitting-spiller.ts`. */
import { parseSir, printAllocation } from '@spillway/ir';
import { allocateFunctions, passesFor, replacePass, spillPass } from '@spillway/pipeline';
import { findTarget } from '@spillway/target-descriptions';
import { from } from 'rxjs';
import { keepDensestGaps } from './splitting-spiller.js';

const target = findTarget('rv32e')!;
const { functions } = parseSir(
  `sir 1
target rv32e
function three_across_a_call {
entry:
  %a:gpr, %b:gpr, %c:gpr = read
  call !calls(${target.conventions[0].name})
  -> loop
loop:
  bne %a, %b, %c !terminator
  -> loop[probability 0.9], exit
exit:
  ret !terminator
}`,
  target,
);

const passes = replacePass(passesFor(), 'spill', () => spillPass('densest', keepDensestGaps));
await from(functions)
  .pipe(allocateFunctions(target, { passes }))
  .forEach(({ fn, allocation }) => console.log(printAllocation(fn, target, allocation).trimEnd()));
