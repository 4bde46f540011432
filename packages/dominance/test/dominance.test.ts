import fc from 'fast-check';
import {
  blockFrequencies,
  dominanceFrontiers,
  dominates,
  dominatorTree,
  frequenciesFromCounts,
  graphOf,
  loopForest,
} from '../src/index.js';

const graphs = fc
  .integer({ min: 1, max: 12 })
  .chain((count) =>
    fc.array(fc.uniqueArray(fc.nat(count - 1), { maxLength: 3 }), { minLength: count, maxLength: count }),
  );
const forAllGraphs = (check: (successors: number[][]) => void) =>
  fc.assert(fc.property(graphs, check), { seed: 1, numRuns: 600 });

function reach(successors: number[][], from: number[], without = -1) {
  const reached = new Set(from.filter((node) => node !== without));
  for (const node of reached) for (const next of successors[node]) if (next !== without) reached.add(next);
  return reached;
}

test('a node dominates exactly what cannot be reached without it', () =>
  forAllGraphs((successors) => {
    const tree = dominatorTree(graphOf(successors));
    const reachable = reach(successors, [0]);
    successors.forEach((_, dominator) => {
      const others = reach(successors, [0], dominator);
      const nodes = [...successors.keys()];
      expect(nodes.filter((node) => dominates(tree, dominator, node))).toEqual(
        nodes.filter((node) => reachable.has(node) && !others.has(node)),
      );
    });
  }));

test('frontiers follow their definition', () =>
  forAllGraphs((successors) => {
    const tree = dominatorTree(graphOf(successors));
    const nodes = [...successors.keys()];
    const ends = (node: number, join: number) =>
      nodes.some((from) => successors[from].includes(join) && dominates(tree, node, from)) &&
      (node === join || !dominates(tree, node, join));
    expect(dominanceFrontiers(tree)).toEqual(nodes.map((node) => nodes.filter((join) => ends(node, join))));
  }));

test('a node is in a loop exactly when it is on a cycle, and only such edges lead backwards', () =>
  forAllGraphs((successors) => {
    const tree = dominatorTree(graphOf(successors));
    const { depth } = loopForest(tree);
    for (const node of tree.preorder) {
      expect(depth[node] > 0).toBe(reach(successors, successors[node]).has(node));
      const backwards = successors[node].filter((next) => tree.position[next] <= tree.position[node]);
      expect(backwards.filter((next) => !reach(successors, [next]).has(node))).toEqual([]);
    }
  }));

test('frequencies conserve flow on reducible graphs that can be left', () =>
  forAllGraphs((successors) => {
    const tree = dominatorTree(graphOf(successors));
    const frequency = blockFrequencies(tree);
    expect(frequency.every((value, node) => value > 0 === (tree.position[node] !== -1))).toBe(true);
    const canLeave = (node: number) => [...reach(successors, [node])].some((end) => successors[end].length === 0);
    if (loopForest(tree).irreducible.includes(1) || !tree.preorder.every(canLeave)) return;
    for (const node of tree.preorder) {
      const inflow = successors.reduce(
        (sum, targets, from) => sum + (targets.includes(node) ? frequency[from] / targets.length : 0),
        0,
      );
      expect(frequency[node]).toBeCloseTo(inflow + (node === 0 ? 1 : 0), 6);
    }
  }));

test('probabilities set trip counts, and nested loops multiply', () => {
  const tree = dominatorTree(graphOf([[1], [2], [2, 3], [1, 4], []]));
  expect([...blockFrequencies(tree, [1, 1, 0.875, 0.125, 0.75, 0.25])]).toEqual([1, 4, 32, 4, 1]);
  expect([...loopForest(tree).depth]).toEqual([0, 1, 2, 1, 0]);
  expect([...frequenciesFromCounts([4, 8, 0])]).toEqual([1, 2, 0]);
});

test('a cycle with two entries is one irreducible loop', () => {
  const { innermost, irreducible } = loopForest(dominatorTree(graphOf([[1, 2], [2], [1, 3], []])));
  expect(innermost[1]).toBe(innermost[2]);
  expect(irreducible[innermost[1]]).toBe(1);
});

test('a nest of 50,000 loops needs no stack and stays finite', () => {
  const depth = 50_000;
  const successors = Array.from({ length: 2 * depth + 1 }, (_, node) =>
    node < depth ? [node + 1] : node < 2 * depth ? [2 * depth - 1 - node, node + 1] : [],
  );
  const tree = dominatorTree(graphOf(successors));
  expect(loopForest(tree).depth[depth]).toBe(depth);
  expect(blockFrequencies(tree).every(Number.isFinite)).toBe(true);
});

test('flow that leaves thousands of loops at once is conserved', () => {
  const depth = 5000;
  const exit = 2 * depth;
  const successors = Array.from({ length: exit + 1 }, (_, node) =>
    node < depth ? [node + 1, exit] : node < exit ? [exit - 1 - node, node + 1] : [],
  );
  expect(blockFrequencies(dominatorTree(graphOf(successors)))[exit]).toBeCloseTo(1, 9);
});

test('an edge to nowhere is named', () => {
  expect(() => graphOf([[1], [2]])).toThrow('node 1 has an edge to 2');
});
