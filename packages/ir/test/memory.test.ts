import { bytes, copyOfInts, floats, ints, withScratch, withTemporaries } from '../src/internal.js';

const isFilledWith = (array: Int32Array | Uint8Array | Float64Array, item: number) =>
  array.every((other) => other === item);

test('scratch arrays are zeroed and apart, however large and in whatever order', () => {
  const lengths = [0, 3, 5000, 1_200_000, 7, 600_000, 9_000_000, 1];
  for (const order of [lengths, lengths.toReversed(), lengths]) {
    withScratch(() => {
      const arrays = order.flatMap((length) => [bytes(length), ints(length), floats(length >> 3)]);
      expect(arrays.every((array) => isFilledWith(array, 0))).toBe(true);
      arrays.forEach((array, index) => array.fill(index + 1));
      expect(arrays.every((array, index) => isFilledWith(array, index + 1))).toBe(true);
    });
  }
});

test('what is kept of temporaries outlasts the next step, even one that throws', () => {
  withScratch(() => {
    const kept = withTemporaries(() => ints(100).fill(7), copyOfInts);
    const failing = () => {
      ints(100).fill(9);
      throw new Error('planted');
    };
    expect(() => withTemporaries(failing, copyOfInts)).toThrow('planted');
    const later = ints(100).fill(8);
    expect(withTemporaries(() => ints(100), copyOfInts)).toEqual(new Int32Array(100));
    expect([isFilledWith(kept, 7), isFilledWith(later, 8)]).toEqual([true, true]);
  });
});
