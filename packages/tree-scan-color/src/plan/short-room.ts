/**
 * Shares out the registers that short forms need, before any chunk chooses. They go to the chunks that save the most
 * bytes for the points that they cover, while there are any left. The others then keep off them, however heavy.
 */
import { floats, IntList, ints } from '@spillway/arrays';
import { encodingOf, NONE, type Encoding, type ShortForm } from '@spillway/ir';
import { countBits, lowestBit, type MaskArray } from '@spillway/ir/internal';
import type { PreparedFunction } from '../prepare.js';
import type { Chunks } from './chunks.js';
import { sortHeaviestFirst } from './heaviest-first.js';
import type { FormSites, Stretches } from './stretches.js';

/** Added to every chunk's length, so that one use over a few points does not outbid many uses over more. */
const LEAST_POINTS = 16;

function gainsOf({ forms, operandStart, operands }: FormSites, chunks: Chunks, { shortForms }: Encoding): Float64Array {
  const gain = floats(chunks.count);
  for (let site = 0; site < forms.length; site++) {
    const form: ShortForm | undefined = shortForms[lowestBit(forms.items[site])];
    if (!form?.registers) continue;
    for (let at = operandStart.items[site]; at < operandStart.items[site + 1]; at++)
      if (operands.items[at] >= 0) gain[chunks.chunkOf[operands.items[at]]] += form.saves;
  }
  return gain;
}

/** For each chunk, the registers that it should prefer; undefined if no form depends on any. */
export function shareShortRegisters(
  { fn, target, ranges }: PreparedFunction,
  stretches: Stretches,
  chunks: Chunks,
  open: MaskArray,
): MaskArray | undefined {
  const { masks, bankBase, pointCount } = ranges.demand;
  const encoding = encodingOf(fn, target);
  const registers = encoding.shortForms.find((form) => form.registers)?.registers;
  if (!stretches.forms || !registers) return undefined;
  const { from, to, units, blocked } = stretches;
  const { start, members } = chunks.stretches;
  const room = ints(blocked.length);
  bankBase.forEach((base, bank) => {
    const short = masks.inSet(registers, bank) & open[bank];
    if (base === NONE) return;
    room.fill(countBits(short), base, base + pointCount);
    for (let point = base; point < base + pointCount; point++)
      if (blocked[point]) room[point] = countBits(short & ~blocked[point]);
  });

  const density = gainsOf(stretches.forms, chunks, encoding);
  const preferred = masks.array(chunks.count);
  const order = new IntList(chunks.count);
  for (let chunk = 0; chunk < chunks.count; chunk++) {
    preferred[chunk] = ~masks.inSet(registers, stretches.bank[members[start[chunk]]]);
    if (density[chunk] === 0) continue;
    let points = LEAST_POINTS;
    for (let at = start[chunk]; at < start[chunk + 1]; at++) points += to[members[at]] - from[members[at]];
    density[chunk] /= points;
    order.push(chunk);
  }
  sortHeaviestFirst(order.items, 0, order.length, density);
  for (const chunk of order.view()) {
    let fits = true;
    for (let at = start[chunk]; fits && at < start[chunk + 1]; at++)
      for (let point = from[members[at]]; fits && point < to[members[at]]; point++) fits = room[point] > 0;
    if (!fits) continue;
    preferred[chunk] = ~preferred[chunk];
    for (let at = start[chunk]; at < start[chunk + 1]; at++)
      for (let point = from[members[at]]; point < to[members[at]]; point++) room[point] -= units[members[at]];
  }
  return preferred;
}
