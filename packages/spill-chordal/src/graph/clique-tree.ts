export type Adjacency = readonly ReadonlySet<number>[];

export interface CliqueTree {
  readonly parents: (number | null)[];
  /** For each vertex, the cliques that hold it. They are connected in the tree. */
  readonly cliquesOf: number[][];
}

/** The search stopped at `offender`: the vertices visited before it form a chordal graph, and with it they do not. */
export interface Obstruction {
  readonly offender: number;
  /** When each vertex was visited; -1 for the offender and those that were not. */
  readonly visitedAt: Int32Array;
}

/**
 * Maximum cardinality search: visits next the vertex with the most visited neighbours. The graph is chordal exactly
 * when those neighbours always form a clique. The vertex then extends the newest clique if they are all of it, and
 * otherwise starts a new one, below the clique where the last of them appeared. Linear in vertices and edges.
 */
export function buildCliqueTree(neighbours: Adjacency): CliqueTree | Obstruction {
  const visitedAt = new Int32Array(neighbours.length).fill(-1);
  const parents: (number | null)[] = [];
  const cliquesOf = neighbours.map((): number[] => []);
  let newestSize = Infinity;
  let time = 0;
  for (const { vertex, earlier } of byMostVisitedNeighbours(neighbours)) {
    const last = earlier.at(-1);
    if (last !== undefined && earlier.some((other) => other !== last && !neighbours[last].has(other))) {
      return { offender: vertex, visitedAt };
    }
    if (earlier.length < newestSize) {
      // A new component can hang anywhere, since it shares no vertex with the others.
      parents.push(last !== undefined ? cliquesOf[last][0] : parents.length > 0 ? 0 : null);
      for (const other of earlier) cliquesOf[other].push(parents.length - 1);
    }
    cliquesOf[vertex].push(parents.length - 1);
    newestSize = earlier.length + 1;
    visitedAt[vertex] = time++;
  }
  return { parents, cliquesOf };
}

/** Each vertex, with its visited neighbours in the order of their visits. */
function* byMostVisitedNeighbours(neighbours: Adjacency): Generator<{ vertex: number; earlier: number[] }> {
  const earlierOf = neighbours.map((): number[] => []);
  const visited = new Uint8Array(neighbours.length);
  // A vertex stays in the stacks of its former counts, and is skipped there once it has been visited.
  const byCount = [Array.from(neighbours.keys()).reverse()];
  while (byCount.length > 0) {
    const vertex = byCount[byCount.length - 1].pop();
    if (vertex === undefined) byCount.pop();
    else if (!visited[vertex]) {
      visited[vertex] = 1;
      yield { vertex, earlier: earlierOf[vertex] };
      for (const other of neighbours[vertex])
        if (!visited[other]) (byCount[earlierOf[other].push(vertex)] ??= []).push(other);
    }
  }
}
