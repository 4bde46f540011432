import { roomLeft } from '../src/heuristics/room-left.js';

test.each([3, 32, 200])('the first full row is found with up to %d registers in a row', (registers) => {
  let state = 1;
  const random = (limit: number) => ((state = (Math.imul(state, 1664525) + 1013904223) >>> 0) >>> 8) % limit;
  const rows = Int32Array.from({ length: 5000 }, () => registers - random(registers >> 1));
  const room = roomLeft(rows, rows.length);
  const found: number[] = [];
  const expected: number[] = [];
  for (let step = 0; step < 4000; step++) {
    const from = random(rows.length);
    const to = Math.min(from + 1 + random(random(2) ? 70 : 3000), rows.length);
    const full = rows.subarray(from, to).indexOf(0);
    expected.push(full < 0 ? -1 : from + full);
    found.push(room.firstFull(from, to));
    if (full >= 0) continue;
    room.take(from, to);
    for (let row = from; row < to; row++) rows[row]--;
  }
  expect(found).toEqual(expected);
  expect(expected.filter((row) => row >= 0).length).toBeGreaterThan(500);
});
