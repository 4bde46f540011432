import { parseSir, printAllocation } from '@spillway/ir';
import { allocate } from '@spillway/pipeline';
import { loadDescription } from '@spillway/target-descriptions/load';
import { checkConformance } from '@spillway/testing';
import { blocksOf, read, runExample } from './support.js';

const withoutIndents = (text) => text.replace(/^ +/gm, '');

test.each([
  [
    'tutorial-compiler.md',
    ['programs/numbers.tiny', 'programs/lists.tiny', 'src/tiny/compile.ts', 'src/tiny/lower.ts', 'src/tiny/emit.ts'],
  ],
  ['tutorial-target.md', ['dsp/target.yaml', 'dsp/rtos.yaml', 'dsp/fir.sir']],
  ['pipeline.md', ['src/pipeline.ts', 'src/splitting-spiller.ts', 'src/splitting.ts']],
])('the code in %s is the code that is tested', (page, files) => {
  const sources = withoutIndents(files.map(read).join(''));
  const blocks = blocksOf(page, /^(ts|lisp|yaml|sir)$/);
  expect(blocks.length).toBeGreaterThan(3);
  expect(blocks.filter((block) => !sources.includes(withoutIndents(block)))).toEqual([]);
});

test('the pipeline script prints what its page shows', () => {
  expect(runExample('pipeline')).toBe(blocksOf('pipeline.md', /^text$/)[0]);
});

describe('the DSP', () => {
  const resolve = (name) => ({ text: read(`dsp/${name}`), fileName: name });
  const load = (name) => loadDescription(read(`dsp/${name}`), { resolve });
  function listingFor(target) {
    const [fn] = parseSir(read('dsp/fir.sir'), target).functions;
    return printAllocation(fn, target, allocate(fn, target).allocation);
  }

  test.each([
    ['target.yaml', 1],
    ['rtos.yaml', 2],
  ])('with %s spills %i of its pointers, outside the loop', (name, count) => {
    const listing = listingFor(load(name));
    expect(listing.match(/= store\.\w+/g)).toEqual(Array(count).fill('= store.pointer'));
    expect(/^loop:.*^exit:/ms.exec(listing)[0]).not.toContain('slot');
    expect(listing).toMatch(/d[01] = mac/);
    expect(listing).toMatch(/load\.wrap a[01]/);
  });

  test('conforms', () => {
    const allocator = (fn, target) => allocate(fn, target).allocation;
    expect(checkConformance(load('target.yaml'), allocator, { cases: 40 }).edits).toBeGreaterThan(0);
  });
});
