import { roomLeft } from '../src/room-left.js';

test.each([
  [3, [1]],
  [32, [1]],
  [200, [1]],
  [32, [1, 2, 4]],
  [200, [1, 2, 4]],
])('the first full row is found with up to %d units in a row, for widths %j', (registers, widths) => {
  let state = 1;
  const random = (limit: number) => ((state = (Math.imul(state, 1664525) + 1013904223) >>> 0) >>> 8) % limit;
  const rows = Int32Array.from({ length: 5000 }, () => registers - random(registers >> 1));
  const room = roomLeft({
    room: rows,
    rowCount: rows.length,
    widths: widths.length > 1 ? Uint8Array.from(widths) : undefined,
  });
  const found: number[] = [];
  const expected: number[] = [];
  for (let step = 0; step < 4000; step++) {
    const from = random(rows.length);
    const to = Math.min(from + 1 + random(random(2) ? 70 : 3000), rows.length);
    const width = widths[random(widths.length)];
    const full = rows.subarray(from, to).findIndex((left) => left < width);
    expected.push(full < 0 ? -1 : from + full);
    found.push(room.firstFull(from, to, width));
    if (full >= 0) continue;
    room.take(from, to, width);
    for (let row = from; row < to; row++) rows[row] -= width;
  }
  expect(found).toEqual(expected);
  expect(expected.filter((row) => row >= 0).length).toBeGreaterThan(500);
});
