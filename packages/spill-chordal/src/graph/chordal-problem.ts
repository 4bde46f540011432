import { defineProblem, ProblemError, type SpillProblem } from '@spillway/spill-problem';
import { checkList, checkObject, quote, refuse, Roster } from '@spillway/spill-problem/internal';
import { findChordlessCycle } from './chordless-cycle.js';
import { type Adjacency, buildCliqueTree } from './clique-tree.js';

export interface WeightedGraph {
  /** A weight is positive; 1 by default. */
  readonly vertices: readonly { readonly name: string; readonly weight?: number }[];
  /** Pairs of names. An edge may be listed more than once. */
  readonly edges: readonly (readonly [string, string])[];
}

export class NotChordalError extends ProblemError {
  override readonly name: string = 'NotChordalError';

  /** `cycle` names four or more vertices, each adjacent to the next and to no other of them. */
  constructor(readonly cycle: readonly string[]) {
    super(`the graph is not chordal: the cycle ${cycle.map(quote).join(' – ')} has no chord`);
  }
}

/**
 * The problem of deleting vertices until `registers` colours suffice. Variable `i` is `vertices[i]`, and the points are
 * the maximal cliques in a clique tree. Throws `NotChordalError`, or another `ProblemError`.
 */
export function chordalProblem(graph: WeightedGraph, registers: number): SpillProblem {
  const fields = checkObject(graph, [], ['vertices', 'edges']);
  const roster = new Roster();
  const weights = Array.from(checkList(fields.vertices, ['vertices']), (vertex, index) =>
    roster.add(checkObject(vertex, ['vertices', index], ['name', 'weight']), ['vertices', index]),
  );
  const { names } = roster;
  const neighbours = readEdges(checkList(fields.edges, ['edges']), roster);
  const tree = buildCliqueTree(neighbours);
  if ('offender' in tree)
    throw new NotChordalError(findChordlessCycle(neighbours, tree).map((vertex) => names[vertex]));
  const variables = tree.cliquesOf.map((live, vertex) => ({ name: names[vertex], weight: weights[vertex], live }));
  return defineProblem({ registers, parents: tree.parents, variables });
}

function readEdges(edges: readonly unknown[], { names, indexOfName }: Roster): Adjacency {
  const neighbours = names.map(() => new Set<number>());
  for (const [index, edge] of edges.entries()) {
    if (!Array.isArray(edge) || edge.length !== 2) refuse(['edges', index], 'expected a pair of vertex names');
    const [one, other] = Array.from(
      edge,
      (name: string, end) =>
        indexOfName.get(name) ?? refuse(['edges', index, end], `there is no vertex ${quote(name)}`),
    );
    if (one === other) refuse(['edges', index], `joins ${quote(names[one])} to itself`);
    neighbours[one].add(other);
    neighbours[other].add(one);
  }
  return neighbours;
}
