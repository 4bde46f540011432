import { InputError, validate } from '../src/index.js';
import { toy, toyFunction } from './toy-target.js';

const lines = (text: string) => text.replaceAll(' | ', '\n');
const diamond = (left: string, right: string, join: string) =>
  `a: | %c:word = f | br !terminator | -> l, r | l: | ${left} | -> j | r: | ${right} | -> j | j: | ${join}`;
const invoke = (handler: string) =>
  `a: | %x:word = f | br !terminator | -> b, h | b: | %x = call !terminator | -> c, h[unsplittable] | c: | use %x | h: | ${handler}`;

test.each([
  ['an empty function', 'a:'],
  ['a loop back to the entry', 'a: | %x:word = f | use %x | -> a'],
  ['a definition on each arm', diamond('%x:word = f', '%x = g', 'use %x')],
  ['an undefined value in unreachable code', 'a: | b: | use %x:word'],
  ['a fixed result that is also clobbered', 'a: | %x:word[fixed r0] = f !clobbers(r0)'],
  ['one value in two fixed registers', 'a: | %x:word = f | g %x[fixed r0], %x[fixed r1]'],
  ['one value twice in one fixed register', 'a: | %x:word = f | g %x[fixed r0], %x[fixed r0]'],
  ['nested classes that defeat first fit', 'a: | %a:word, %b:word, %c:pair, %d:pair = f'],
  ['a third vector use that may be in memory', 'a: | %x:vec, %y:vec = f | %z:vec = f | g %x, %y, %z[memory]'],
  ["a terminator's result that is dead in a shared handler", invoke('%x = f | use %x')],
])('accepts %s', (_, body) => {
  expect(toyFunction(lines(body)).name).toBe('f');
});

test.each([
  [
    diamond('%x:word = f', 'g', 'use %x'),
    'f.sir:15:5: function f, block j, instruction 0 (use), operand 0 (use of %x): this use is not dominated by the definition of %x in block l',
  ],
  [diamond('%x:word = f | %x = f', 'g', 'use %x'), 'without passing a definition of %x'],
  ['a: | %x:word = f %x | -> a', 'not dominated'],
  ['a: | use %x:word', '%x is never defined'],
  [diamond('%x:word = f', 'g', '%p:word = phi l %x, r %x'), 'input from block r: this use is not dominated'],
  [diamond('f', 'g', '%p:word = phi l %c'), 'phi of %p: it misses an input from its predecessor r'],
  [diamond('f', 'g', '%p:word = phi l %c, r %c, a %c'), 'block a is not a predecessor'],
  [diamond('f', 'g', '%p:word = phi l %c, l %c'), 'two inputs from block l'],
  [diamond('f', 'g', '%p:vec = phi l %c, r %c'), 'in another bank'],
  [diamond('f', 'g', '%p:word = phi l %c, r %c | %p = phi l %c, r %c'), 'another phi'],
  ['a: | %x:word = phi a %x | -> a', 'the entry block cannot have a phi'],
  [diamond('f', 'g', '%p:byte = phi l %c, r %c'), 'insert a copy to class byte in block l'],
  ['', 'it has no block'],
  ['a: | -> a, b | b:', 'must be a terminator'],
  ['a: | br !terminator | f', 'must be the last instruction'],
  ['a: | br !terminator | -> a, a', 'two edges to a'],
  ['a: | -> a[probability 0.5]', 'sum to 0.5'],
  ['a: | br !terminator | -> a[probability -1], b | b:', 'probability -1'],
  ['a: !count(1) | b:', 'block b: it has no count'],
  ['a: !count(1e999)', 'must be finite'],
  ['a: | %x:word, %x = f', 'defines this value twice'],
  ['a: | %x:word[class vec] = f', 'not in the bank of word'],
  ['a: | %x:word[fixed v0] = f', 'not in bank int'],
  ['a: | %x:word[fixed sp] = f', 'sp is reserved'],
  ['a: | %x:word[fixed r2, part high] = f', 'lacks its part'],
  ['a: | %x:word[fixed r0], %y:word[fixed r0] = f', 'no assignment of int registers'],
  ['a: | %x:pair, %y:pair, %z:pair = f', 'no assignment of int registers'],
  ['a: | %x:word = f | %y:word[fixed r0, early-clobber] = g %x[fixed r0]', 'no assignment'],
  ['a: | %x:word = f | %y:word[fixed r0, tied 1] = g %x[fixed r1]', 'no register suits both'],
  ['a: | %x:word[tied 1], %y:word = f', 'a tie joins a definition and a use'],
  ['a: | %x:word = f | g %x[early-clobber]', 'only a definition'],
  ['a: | %x:word = f | g %x[commutable], %x[commutable]', 'one of them tied'],
  ['a: | %x:word = copy', 'a copy needs one definition and one use'],
  ['a: | %x:word = f | %y:vec = copy %x', 'must stay in one bank'],
  ['a: | %x:word = f | %y:word = copy %x[fixed r0]', 'cannot have a fixed register'],
  ['a: | %x:word = f | %y:word[tied 1] = copy %x', 'cannot have a tie'],
  ['a: | %x:word = f | %y:word = copy %x !clobbers(r0)', 'cannot clobber'],
  ['a: | %x:word = f | %y:byte = copy %x[part high]', 'not the lowest'],
  ['a: | f !rematerializable', 'needs one definition'],
  ['a: | %x:word = f !constant-load', 'only a rematerialisable instruction'],
  ['a: | %x:word = f !rematerializable !writes-flags | -> b | b: | g !reads-flags', '(g) reads its flags'],
  [invoke('use %x'), 'live along the unsplittable edge to block h'],
  [invoke('%p:word = phi a %x, b %x'), 'live along the unsplittable edge to block h'],
])('refuses %s', (body, message) => {
  expect(() => toyFunction(lines(body))).toThrow(message);
});

test.each([
  [{ operandValue: Int32Array.of(7) }, 'operandValue[0] is 7'],
  [{ operandTie: Int32Array.of(3) }, 'outside its instruction'],
  [{ operandFixed: new Int32Array(0) }, 'operandFixed has 0 entries'],
  [{ instructionStart: Int32Array.of(0, 2) }, 'does not end at instructionCount'],
  [{ reserved: [] }, 'one mask for each bank'],
  [{ convention: 5 }, 'no convention 5'],
  [{ valueCount: 2 ** 30 }, 'the limit is 16777216'],
])('refuses columns that do not fit together: %j', (change, message) => {
  const broken = { ...toyFunction('a:\n%x:word = f'), ...change };
  expect(() => validate(broken, toy)).toThrow(InputError);
  expect(() => validate(broken, toy)).toThrow(message);
});
