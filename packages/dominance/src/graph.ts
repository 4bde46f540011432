/** A directed graph entered at node 0. Node `n` has the edges `edgeStart[n]` up to `edgeStart[n + 1]`. */
export interface Graph {
  readonly edgeStart: Int32Array;
  readonly edgeTarget: Int32Array;
}

/** Packs each node's list of successors. Edges are numbered in the order given. */
export function graphOf(successors: readonly (readonly number[])[]): Graph {
  if (successors.length === 0) throw new RangeError('a graph needs an entry node');
  const edgeStart = new Int32Array(successors.length + 1);
  successors.forEach((targets, node) => {
    for (const target of targets) {
      if (!Number.isInteger(target) || target < 0 || target >= successors.length) {
        throw new RangeError(`node ${node} has an edge to ${target}, but the nodes are 0 to ${successors.length - 1}`);
      }
    }
    edgeStart[node + 1] = edgeStart[node] + targets.length;
  });
  return { edgeStart, edgeTarget: Int32Array.from(successors.flat()) };
}
