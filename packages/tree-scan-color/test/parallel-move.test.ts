import { registerLocation, slotLocation, NONE } from '@spillway/ir';
import { toy } from '../../ir/test/toy-target.js';
import { ParallelMove } from '../src/scan/parallel-move.js';

const REGISTERS = [0, 1, 2].map(registerLocation);
const LOCATIONS = [...REGISTERS, slotLocation(0), slotLocation(1)];
/** Besides another location, a destination can keep its content, be of no interest, or take a constant. */
const [IGNORED, CONSTANT] = [LOCATIONS.length, LOCATIONS.length + 1];

function perform(sources: number[], canSwap: boolean) {
  const content = new Map<number, number | string>(LOCATIONS.map((location) => [location, location]));
  const kinds: string[] = [];
  const add = (kind: string, _: number, source: number, destination: number) => {
    const from = kind === 'reload' ? slotLocation(source) : registerLocation(source);
    const to = kind === 'store' ? slotLocation(destination) : registerLocation(destination);
    const overwritten = content.get(to)!;
    content.set(to, content.get(from)!);
    if (kind === 'swap') content.set(from, overwritten);
    kinds.push(kind);
  };
  const mover = new ParallelMove(
    { ...toy, banks: [{ ...toy.banks[0], canSwap }] },
    { add, repeat: (_, to) => content.set(registerLocation(to), 'constant'), scratchSlot: (_, which) => 2 + which },
  );
  let free = 0;
  sources.forEach((source, at) => {
    if (source !== at && at < REGISTERS.length) free |= 1 << at;
    if (source === CONSTANT) mover.add(NONE, LOCATIONS[at], 0, [0]);
    else if (source !== IGNORED) mover.add(LOCATIONS[source], LOCATIONS[at], 0);
  });
  mover.run(0, { free, cheap: 0b111, usable: 0b111, largestClass: [NONE, 0] });
  return { content, kinds };
}

test.each([true, false])('every parallel move among three registers and two slots (swap: %s)', (canSwap) => {
  const choices = CONSTANT + 1;
  const wrong: number[][] = [];
  for (let code = 0; code < choices ** LOCATIONS.length; code++) {
    const sources = LOCATIONS.map((_, at) => Math.floor(code / choices ** at) % choices);
    const { content, kinds } = perform(sources, canSwap);
    const arrived = sources.every(
      (source, at) => source === IGNORED || content.get(LOCATIONS[at]) === (LOCATIONS[source] ?? 'constant'),
    );
    if (!arrived || (!canSwap && kinds.includes('swap'))) wrong.push(sources);
  }
  expect(wrong).toEqual([]);
});

test('a cycle goes through a free register, else by swaps, else through a slot', () => {
  expect(perform([1, 0, IGNORED, 3, 4], true).kinds).toEqual(['move', 'move', 'move']);
  expect(perform([1, 2, 0, 3, 4], true).kinds).toEqual(['swap', 'swap']);
  expect(perform([1, 0, 2, 3, 4], false).kinds).toEqual(['store', 'move', 'reload']);
});
