import { parseSir } from '@spillway/ir';
import { initialState, passesFor, runPass } from '@spillway/pipeline';
import { findTarget } from '@spillway/target-descriptions';

export const rv32e = findTarget('rv32e');

export function allocatedState(fn, target, options = {}) {
  return passesFor({ bound: true, ...options }).reduce((state, pass) => runPass(pass, state), initialState(fn, target));
}

export const parse = (text) => parseSir(`sir 1\ntarget rv32e\n${text}`, rv32e).functions[0];

/** `count` values that are loaded, live across a call in a loop, and stored. RV32E keeps two over a call. */
export function acrossCall(name, count, prefix = 'v') {
  const values = Array.from({ length: count }, (_, index) => `%${JSON.stringify(prefix + index)}`);
  return parse(`function ${JSON.stringify(name)} {
entry:
  ${values.map((value) => `${value}:gpr = load`).join('\n  ')}
  -> loop
loop:
  call !calls(ilp32e)
  branch !terminator
  -> loop[probability 0.9], exit
exit:
  ${values.map((value) => `store ${value}`).join('\n  ')}
  return !terminator
}`);
}
