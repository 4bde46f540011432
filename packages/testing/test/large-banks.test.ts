import { FunctionBuilder, registersToSave } from '@spillway/ir';
import { allocate } from '@spillway/pipeline';
import { loadDescription } from '@spillway/target-descriptions/load';
import { checkConformance, interpret, randomTarget } from '../src/index.js';

const names = (count) => Array.from({ length: count }, (_, index) => `v${index}`);
const gpu = loadDescription(`version: 1
name: gpu
banks: [{ name: scalar, registers: [s0, s1] }, { name: vector, registers: [${names(256)}] }]
classes: [{ name: word, bank: vector, size: 4 }]
conventions: [{ name: c, calleeSaved: [${names(256).slice(250)}] }]
costs: { load: 4, store: 4 }`);

/** All the values pass through one block of a loop unused, and are read in the next. */
function crowdedLoop(count) {
  const builder = new FunctionBuilder(gpu, 'crowd');
  const [entry, head, body, exit] = names(4).map(() => builder.block());
  const values = names(count).map(() => builder.value('word'));
  for (const def of values) entry.emit('make', [{ def }]);
  entry.edge(head);
  head.emit('test', [], { terminator: true });
  head.edge(body, { probability: 0.99 });
  head.edge(exit);
  for (const use of values) body.emit('read', [{ use }]);
  body.edge(head);
  return builder.build();
}

describe.each(['jit', 'balanced'])('%s', (preset) => {
  test('all 256 registers of a bank are used before anything is spilled', () => {
    const fn = crowdedLoop(256);
    const { allocation } = allocate(fn, gpu, { preset });
    expect(allocation.edits).toEqual([]);
    expect(registersToSave(fn, gpu, allocation)).toHaveLength(6);
  });

  test('only what does not fit is spilled', () => {
    const fn = crowdedLoop(300);
    const { allocation } = allocate(fn, gpu, { preset });
    interpret(fn, gpu, allocation);
    expect(allocation.slots).toHaveLength(45);
  });

  test('random functions on large banks are allocated correctly', () => {
    let edits = 0;
    for (let seed = 0; seed < 40; seed++) {
      const target = randomTarget(seed, { largeBanks: true });
      edits += checkConformance(target, (fn) => allocate(fn, target, { preset }).allocation, { seed, cases: 2 }).edits;
    }
    expect(edits).toBeGreaterThan(100);
  });
});
