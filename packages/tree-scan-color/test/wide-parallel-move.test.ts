import { registerLocation, slotLocation, type Target } from '@spillway/ir';
import fc from 'fast-check';
import { toy } from '../../ir/test/toy-target.js';
import { ParallelMove } from '../src/scan/parallel-move.js';

const UNITS = 8;
/** A class's number is its width. */
const classes = [1, 1, 2, 2, 4].map((units) => ({
  name: `w${units}`,
  bank: 0,
  members: 0xff,
  units,
  size: units,
  alignment: 1,
}));
const registers = Array.from({ length: UNITS }, (_, bit) => `r${bit}`);

/** Gives each width the first free place at or after its wish, or else, or if the wish is too high, a slot. */
function layOut(widths: number[], wishes: number[]) {
  let taken = 0;
  return widths.map((units, value) => {
    for (let step = 0; step < UNITS && wishes[value] < UNITS; step += units) {
      const bit = ((wishes[value] & -units) + step) % UNITS;
      const span = ((1 << units) - 1) << bit;
      if (taken & span) continue;
      taken |= span;
      return registerLocation(bit);
    }
    return undefined;
  });
}

const value = fc.record({ units: fc.constantFrom(1, 1, 2, 2, 4), from: fc.nat(UNITS), to: fc.nat(UNITS) });

test('values of mixed widths arrive whole, however full the bank is', () => {
  fc.assert(
    fc.property(fc.array(value, { minLength: 3, maxLength: 9 }), fc.boolean(), (values, canSwap) => {
      const widths = values.map(({ units }) => units);
      const sources = layOut(
        widths,
        values.map(({ from }) => from),
      ).map((place, at) => place ?? slotLocation(at));
      const destinations = layOut(
        widths,
        values.map(({ to }) => to),
      ).map((place, at) => place ?? slotLocation((at + 1) % values.length));
      const content = new Map<string, string | undefined>();
      const cells = (location: number, units: number) =>
        Array.from({ length: units }, (_, unit) =>
          location & 3 ? `slot ${location}.${unit}` : `r${(location >> 2) + unit}`,
        );
      const read = (location: number, units: number) => cells(location, units).map((cell) => content.get(cell));
      const write = (location: number, parts: (string | undefined)[]) =>
        cells(location, parts.length).forEach((cell, unit) => content.set(cell, parts[unit]));
      const partsOf = (at: number) => Array.from({ length: widths[at] }, (_, unit) => `${at}.${unit}`);
      sources.forEach((source, at) => write(source, partsOf(at)));

      const target: Target = {
        ...toy,
        classes,
        banks: [{ name: 'b', registers, allocatable: 0xff, parts: [], canSwap }],
      };
      const mover = new ParallelMove(target, {
        add(kind, units, source, destination) {
          const from = kind === 'reload' ? slotLocation(source) : registerLocation(source);
          const to = kind === 'store' ? slotLocation(destination) : registerLocation(destination);
          const overwritten = read(to, units);
          write(to, read(from, units));
          if (kind === 'swap') write(from, overwritten);
        },
        repeat() {},
        scratchSlot: (units, which) => 100 + 5 * which + units,
      });
      let free = 0xff;
      sources.forEach((source, at) => {
        mover.add(source, destinations[at], widths[at]);
        if (source !== destinations[at] || source & 3) return;
        free &= ~(((1 << widths[at]) - 1) << (source >> 2));
        mover.declare(source >> 2, widths[at]);
      });
      mover.run(0, { free, cheap: 0xff, usable: 0xff, largestClass: [0, 1, 2, 3, 4] });
      expect(destinations.map((place, at) => read(place, widths[at]))).toEqual(widths.map((_, at) => partsOf(at)));
    }),
    { seed: 1, numRuns: 3000 },
  );
});
