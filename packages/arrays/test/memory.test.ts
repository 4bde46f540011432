import { bytes, copyOfInts, floats, ints, withTemporaries, Workspace } from '../src/index.js';

const isFilledWith = (array: Int32Array | Uint8Array | Float64Array, item: number) =>
  array.every((other) => other === item);

test('scratch arrays are zeroed and apart, however large and in whatever order', () => {
  const lengths = [0, 3, 5000, 1_200_000, 7, 600_000, 9_000_000, 1];
  for (const order of [lengths, lengths.toReversed(), lengths]) {
    withTemporaries(() => {
      const arrays = order.flatMap((length) => [bytes(length), ints(length), floats(length >> 3)]);
      expect(arrays.every((array) => isFilledWith(array, 0))).toBe(true);
      arrays.forEach((array, index) => array.fill(index + 1));
      expect(arrays.every((array, index) => isFilledWith(array, index + 1))).toBe(true);
    });
  }
});

test('what is kept of temporaries outlasts the next step, even one that throws', () => {
  withTemporaries(() => {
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

test('scopes nest to any depth, and each leaves the arrays around it alone', () => {
  function nest(depth: number): Int32Array {
    const own = ints(depth % 3 ? 50 : 700_000);
    expect(isFilledWith(own, 0)).toBe(true);
    own.fill(depth + 1);
    const inner = depth === 0 ? [] : [0, 1].map(() => withTemporaries(() => nest(depth - 1), copyOfInts));
    expect(inner.every((array) => isFilledWith(array, depth)) && isFilledWith(own, depth + 1)).toBe(true);
    return own;
  }
  nest(4);
});

test('a workspace uses its own memory again, and no other', () => {
  const bufferOf = (workspace: Workspace) => workspace.run(() => withTemporaries(() => ints(1).buffer));
  const workspace = new Workspace();
  expect(bufferOf(workspace) === bufferOf(workspace)).toBe(true);
  expect(bufferOf(workspace) === bufferOf(new Workspace())).toBe(false);
});
