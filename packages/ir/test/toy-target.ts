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

/** The body's first line is line 4 of `f.sir`. */
export function toyFunction(body: string, attributes = '') {
  return parseSir(`sir 1\ntarget toy\nfunction f ${attributes} {\n${body}\n}\n`, toy, 'f.sir').functions[0];
}
