import { FunctionBuilder, InputError, NONE, printSir } from '../src/index.js';
import { toy } from './toy-target.js';

test('blocks may be filled in any order, and data follows its instruction', () => {
  const builder = new FunctionBuilder<number[]>(toy, 'count', { reserved: ['R3'] });
  const [entry, loop, exit] = ['entry', 'loop', 'exit'].map((name) => builder.block(name));
  const [start, now, next] = ['start', 'now', 'next'].map((name) => builder.value('word', name));
  exit.emit('ret', [{ use: next, fixed: 'b0' }], { terminator: true });
  loop.emit('dec', [{ def: next }, { use: now, tied: 0 }], { data: [1, 2] });
  loop.emit('call', [{ use: NONE, class: 'vec' }], { terminator: true, calls: 'c', clobbers: ['r2'] });
  loop.edge(loop, { probability: 0.75 });
  loop.edge(exit);
  loop.phi(
    now,
    new Map([
      [entry, start],
      [loop, next],
    ]),
  );
  entry.emit('li', [{ def: start }], { rematerializable: true, data: [7] });
  entry.edge(loop);
  const fn = builder.build();
  expect(fn.data).toEqual([[7], [1, 2], undefined, undefined]);
  expect(printSir([fn], toy)).toBe(`sir 1
target toy

function count !reserved(r3) {
entry:
  %start:word = li !rematerializable
  -> loop
loop:
  %now:word = phi entry %start, loop %next
  %next:word[tied 1] = dec %now
  call undef[class vec] !terminator !clobbers(r0, r1, r2, v0, v1)
  -> loop[probability 0.75], exit[probability 0.25]
exit:
  ret %next[fixed r0] !terminator
}
`);
});

test.each([
  ['there is no option earlyclobber', (block) => block.emit('f', [{ def: 0, earlyclobber: true }])],
  ['there is no option terminates', (block) => block.emit('f', [], { terminates: true })],
  ['either def or use', (block) => block.emit('f', [0])],
  ['9 is not a value of function f', (block) => block.copy(0, 9)],
  ['no part named middle', (block) => block.emit('f', [{ def: 0, part: 'middle' }])],
  ['no register named __proto__', (block) => block.emit('f', [{ def: 0, fixed: '__proto__' }])],
  ['tied to two others', (block) => block.emit('f', [{ def: 0 }, { use: 0, tied: 0 }, { use: 0, tied: 0 }])],
  ['not a block of function f', (block) => block.edge(new FunctionBuilder(toy, 'g').block())],
])('says at once: %s', (message, misuse) => {
  const builder = new FunctionBuilder(toy, 'f');
  builder.value('word');
  expect(() => misuse(builder.block())).toThrow(InputError);
  expect(() => misuse(builder.block())).toThrow(message);
});
