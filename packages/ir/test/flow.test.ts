import fc from 'fast-check';
import { flowGraph, Shortcuts } from '../src/internal.js';

const graphs = fc.integer({ min: 1, max: 14 }).chain((count) => {
  const successors = fc.uniqueArray(fc.nat(count - 1), { maxLength: 2 });
  return fc.array(fc.tuple(fc.nat(3), successors), { minLength: count, maxLength: count }).map((nodes) =>
    // Most nodes fall through, or little would be reachable.
    nodes.map(([skip, others], node) => (skip > 0 && node + 1 < count ? [node + 1, ...others.slice(1)] : others)),
  );
});

function analyse(successors: number[][]) {
  let total = 0;
  const start = Int32Array.of(0, ...successors.map((targets) => (total += targets.length)));
  return flowGraph(successors.length, start, Int32Array.from(successors.flat()));
}

function reach(from: number[], next: (node: number) => number[], barrier: number) {
  const seen = new Set(from.filter((node) => node !== barrier));
  for (const node of seen) for (const other of next(node)) if (other !== barrier) seen.add(other);
  return seen;
}

test('dominators are the nodes that no path can avoid', () => {
  const property = fc.property(graphs, (successors) => {
    const { order, dominator } = analyse(successors);
    for (const node of order) {
      const chain = [];
      for (let above = dominator[node]; above !== -1; above = dominator[above]) chain.push(above);
      const unavoidable = [...order].filter(
        (other) => other !== node && !reach([0], (n) => successors[n], other).has(node),
      );
      expect(chain.reverse()).toEqual(unavoidable);
    }
  });
  fc.assert(property, { seed: 1, numRuns: 500 });
});

test('a shortcut never passes a node outside the quiet range', () => {
  const property = fc.property(graphs, fc.nat(8), fc.nat(15), (successors, low, length) => {
    const graph = analyse(successors);
    const shortcuts = new Shortcuts(graph);
    const { start, members } = graph.predecessors;
    const predecessors = (node: number) => [...members.subarray(start[node], start[node + 1])];
    const [after, before] = [low - 1, low + length];
    const isLoud = (node: number) => shortcuts.rank[node] <= after || shortcuts.rank[node] >= before;
    for (const node of graph.order.subarray(1)) {
      const top = shortcuts.climb(node, after, before);
      if (top !== node) expect([top, ...reach(predecessors(node), predecessors, top)].filter(isLoud)).toEqual([]);
      if (!shortcuts.isQuiet(node, after, before)) continue;
      expect([...reach(predecessors(node), predecessors, graph.dominator[node])].filter(isLoud)).toEqual([]);
    }
  });
  fc.assert(property, { seed: 1, numRuns: 3000 });
});
