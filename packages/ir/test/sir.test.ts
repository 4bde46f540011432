import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { InputError, InstructionFlag, parseSir, printSir } from '../src/index.js';
import { toy, toyFunction } from './toy-target.js';

const fixture = readFileSync(join(__dirname, 'fixtures/version-1.sir'), 'utf8');
const reprint = (text: string) => printSir(parseSir(text, toy).functions, toy);

describe('a file of version 1', () => {
  test('prints as it was written', () => {
    expect(reprint(fixture)).toBe(fixture);
  });

  test('keeps its meaning', () => {
    const [sum, every] = parseSir(fixture, toy).functions;
    expect([...sum.edgeProbability]).toEqual([1, 0.875, 0.125]);
    expect([...sum.phiInputValue].map((value) => sum.valueNames[value])).toEqual(['zero', 'next']);
    expect([...sum.operandTie.subarray(4, 7)]).toEqual([5, 4, -1]);
    expect(every).toMatchObject({ name: 'every column', convention: 1, reserved: [0b1000, 0], returnsTwice: true });
    expect(every.valueNames).toEqual([undefined, 'größe', 'x', 'x', 'a b', '__proto__', 'never']);
    expect(every.blockNames).toEqual([undefined, 'same', 'same']);
    expect([...every.blockCounts!]).toEqual([10, 9.5, 0]);
    expect([...every.edgeUnsplittable]).toEqual([0, 1]);
    expect([...every.instructionFlags].map((flags) => flags & InstructionFlag.Copy)).toEqual([0, 0, 0, 1, 0, 0]);
    expect(every.clobberSets).toEqual([
      [0b11, 0b11],
      [0b100, 0b10],
    ]);
  });

  test.each([
    ['CRLF', fixture.replaceAll('\n', '\r\n')],
    ['CR', fixture.replaceAll('\n', '\r')],
    ['a byte-order mark', `\uFEFF${fixture}`],
    ['tabs and trailing spaces', fixture.replaceAll('  ', '\t').replaceAll('\n', '  \n')],
    ['comments and blank lines', `# int f(void)\n${fixture.replaceAll('\n', ' # "note\n\n; more\n')}`],
    ['no final newline', fixture.trimEnd()],
    ['upper case', fixture.replace('toy', 'TOY').replaceAll(/\b[rv]\d\b/g, (name) => name.toUpperCase())],
  ])('reads the same with %s', (_, text) => {
    expect(reprint(text)).toBe(fixture);
  });

  test('is refused wherever a function is cut short', () => {
    for (let end = fixture.lastIndexOf('function') + 1; end < fixture.lastIndexOf('}'); end++) {
      expect(() => parseSir(fixture.slice(0, end), toy, 'f.sir')).toThrow(/^f\.sir:\d+:\d+: /);
    }
  });
});

test('a resolver is asked for the name as written, then in lower case', () => {
  const resolve = (name: string) => (name === 'toy' ? toy : undefined);
  expect(parseSir('sir 1\ntarget TOY', resolve)).toEqual({ target: toy, functions: [] });
  expect(() => parseSir('sir 1\ntarget z80', resolve)).toThrow('<input>:2:8: there is no target named z80');
});

test.each([
  ['', '1:1: expected the version marker `sir 1`'],
  ['sir 2\n', '1:5: this is .sir version 2'],
  ['sir 1\ntarget arm', '2:8: the file is for target arm, but toy was asked for'],
  ['s\0i\0r\0', '1:1: this is not UTF-8 text'],
  ['--- |\n  ; ModuleID', 'LLVM MIR'],
  ['define i32 @f() {', 'LLVM IR'],
  ['#include <stdio.h>\nint main() {}', 'looks like C'],
])('%j is refused', (text, message) => {
  expect(() => parseSir(text, toy)).toThrow(InputError);
  expect(() => parseSir(text, toy)).toThrow(message);
});

test.each([
  ['ret', "4:1: expected a block's label"],
  ['a:\n  use %x', '5:7: %x has no class'],
  ['a:\n  %x:long = f', '5:6: target toy has no class named long; it has word, byte, pair, vec'],
  ['a:\n  %x:word = f\n  %x:byte = f', '6:6: %x has class word already'],
  ['a:\n  %x:word[fixed r9] = f', '5:17: target toy has no register named r9'],
  ['a:\n  %x:word[tied 4] = f', '5:3: operand 0 is tied to operand 4, which does not exist'],
  ['a:\n  f !pure', '5:6: expected one of copy, terminator'],
  ['a:\n  f undef', '5:3: an undefined use needs a class'],
  ['a:\n  -> b', '5:6: there is no block named b'],
  ['a:\na:', '5:1: there is a block named a already'],
  ['a:\n  -> a\n  f', "6:3: a block's edges come last"],
  ['a:\n  f\n  %x:word = phi', "6:3: a block's phis come before its instructions"],
  ['a:\n  "f', '5:3: this quoted name does not end'],
  ['a:\n  𝑓 *', '5:5: unexpected character `*`'],
  [`a:\n  f ${'undef[class word], '.repeat(2000)}`, 'at most 1024 operands'],
])('the error in %j has its place', (body, message) => {
  expect(() => toyFunction(body)).toThrow(message);
});
