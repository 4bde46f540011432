import { parseSir, type Target } from '../src/index.js';

/** Four registers and a reserved stack pointer, with low and high bytes; and a vector bank that cannot swap. */
export const toy: Target = {
  name: 'toy',
  banks: [
    {
      name: 'int',
      registers: ['r0', 'r1', 'r2', 'r3', 'sp'],
      allocatable: 0b01111,
      parts: [
        { name: 'low', offset: 0, size: 1, names: ['b0', 'b1', 'b2', 'b3', null] },
        { name: 'high', offset: 1, size: 1, names: ['h0', 'h1', null, null, null] },
      ],
      canSwap: true,
    },
    { name: 'vector', registers: ['v0', 'v1'], allocatable: 0b11, parts: [], canSwap: false },
  ],
  classes: [
    { name: 'word', bank: 0, members: 0b11111, size: 4, alignment: 4 },
    { name: 'byte', bank: 0, members: 0b01111, size: 1, alignment: 1 },
    { name: 'pair', bank: 0, members: 0b00011, size: 4, alignment: 4 },
    { name: 'vec', bank: 1, members: 0b11, size: 16, alignment: 16 },
  ],
  conventions: [
    { name: 'c', calleeSaved: [0b1100, 0], clobbers: [0b0011, 0b11] },
    { name: 'cold', calleeSaved: [0b1111, 0b11], clobbers: [0, 0] },
  ],
  costs: { load: 3, store: 3, move: 1, rematerialize: 1 },
};

const singles = Array.from({ length: 70 }, (_, bit) => `s${bit}`);
const named = (units: number, name: (bit: number) => string) =>
  singles.map((_, bit) => (bit % units === 0 && bit + units <= 70 ? name(bit) : null));

/** One bank of 70 singles, which pair into doubles and quads. Calls spare all but s1 and s64, and s69 is reserved. */
export const wideToy: Target = {
  ...toy,
  banks: [
    {
      name: 'float',
      registers: singles,
      aliases: singles.map((name) => name.replace('s', 'f')),
      size: 4,
      allocatable: -1,
      moreAllocatable: [-1, 0b011111],
      parts: [
        { name: 'd', units: 2, offset: 0, size: 8, names: named(2, (bit) => `d${bit / 2}`) },
        { name: 'upper', units: 2, offset: 4, size: 4, names: named(2, (bit) => `s${bit + 1}`) },
      ],
      canSwap: true,
    },
  ],
  classes: [
    { name: 'word', bank: 0, members: -1, moreMembers: [-1, 0b111111], size: 4, alignment: 4 },
    {
      name: 'double',
      bank: 0,
      members: 0x55555555,
      moreMembers: [0x55555555, 0b010101],
      units: 2,
      size: 8,
      alignment: 4,
    },
    { name: 'quad', bank: 0, members: 0x11111111, moreMembers: [0x11111111, 0b1], units: 4, size: 16, alignment: 4 },
    { name: 'low', bank: 0, members: 0b1111, size: 4, alignment: 4 },
    { name: 'low2', bank: 0, members: 0b0101, units: 2, size: 8, alignment: 4 },
  ],
  conventions: [{ name: 'c', calleeSaved: [~0b10, -1, 0b011110], clobbers: [0b10, 0, 0b1] }],
};

/** The body's first line is line 4 of `f.sir`. */
export function toyFunction(body: string, attributes = '', target = toy) {
  return parseSir(`sir 1\ntarget toy\nfunction f ${attributes} {\n${body}\n}\n`, target, 'f.sir').functions[0];
}
