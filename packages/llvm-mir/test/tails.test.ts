import { checkAllocation } from '@spillway/checker';
import { editsBefore, parseSir, validate } from '@spillway/ir';
import { allocate } from '@spillway/pipeline';
import { findTarget } from '@spillway/target-descriptions';
import { mergeTails } from '../src/tails/merge.js';
import { SharedFunction } from '../src/tails/shared-function.js';

const target = findTarget('rv32e');

function share(body) {
  const [parsed] = parseSir(`sir 1\ntarget rv32e\nfunction f {\n${body}\n}\n`, findTarget).functions;
  const fn = { ...parsed, objective: 'size' };
  const merged = mergeTails(fn, fn.opcode);
  if (!merged) return undefined;
  const shared = new SharedFunction(fn, merged);
  validate(shared.fn, target);
  const allocation = shared.spread(allocate(shared.fn, target).allocation);
  checkAllocation(fn, target, allocation);
  const codeOf = (name) => {
    const block = fn.blockNames.indexOf(name);
    const [start, end] = fn.instructionStart.subarray(block, block + 2);
    return Array.from({ length: end - start }, (_, at) => ({
      edits: editsBefore(allocation, start + at).map(({ kind, from, to }) => [kind, from, to]),
      locations: [
        ...allocation.operandLocations.subarray(fn.operandStart[start + at], fn.operandStart[start + at + 1]),
      ],
    }));
  };
  return { removed: fn.instructionCount - shared.fn.instructionCount, codeOf };
}

const ENTRY = 'entry:\n%p:gpr[fixed x10], %q:gpr[fixed x11] = arguments\nbranch %p !terminator\n-> a, b\n';
const EXIT = 'exit:\nret %p[fixed x10] !terminator';

/** A diamond with a call, across which a constant and two values live. */
const handler = (name, input, last = '%p') => `${name}:
  %${name}0:gpr = first.${name} ${input}
  %${name}1:gpr = lui !rematerializable
  %${name}2:gpr = add %${name}0, %${name}1
  touch %${name}2
  branch %${name}2 !terminator
  -> ${name}.call, ${name}.end
${name}.call:
  call %${name}2[fixed x10] !calls(ilp32e)
  -> ${name}.end
${name}.end:
  store %${name}0, %${name}1, %${name}2
  store ${last}
  jump !terminator
  -> exit
`;

test('like regions get the same registers and edits, and the whole is proved', () => {
  const { removed, codeOf } = share(`${ENTRY}${handler('a', '%p')}${handler('b', '%q')}${EXIT}`);
  // Seven twins, and both jumps.
  expect(removed).toBe(9);
  expect(codeOf('b.call')).toEqual(codeOf('a.call'));
  expect(codeOf('b.end')).toEqual(codeOf('a.end'));
  expect(codeOf('b').slice(2)).toEqual(codeOf('a').slice(2));
});

test('code is not alike if one copy reads a value that lives on, and the other does not', () => {
  expect(share(`${ENTRY}${handler('a', '%p')}${handler('b', '%q', '%q')}${EXIT}`)).toBeUndefined();
});

test('like definitions of one variable are not taken for a constant', () => {
  const arm = (name) => `${name}:\nown.${name}\n%x:gpr = lui !rematerializable\nnop\nnop\n-> join\n`;
  const crowd = 'call !clobbers(x1,x5,x6,x7,x8,x9,x10,x11,x12,x13,x14,x15)';
  expect(share(`${ENTRY}${arm('a')}${arm('b')}join:\n${crowd}\nret %x[fixed x10] !terminator`).removed).toBe(3);
});
