import { defineProblem, type VariableDefinition } from '@spillway/spill-problem';
import {
  chain,
  checkCount,
  checkProduct,
  checkSubsets,
  type Graph,
  range,
  type Reduction,
  reductionTo,
} from './reduction.js';

/*
 * Both constructions ask whether a graph has `size` vertices with no edge between them. Each vertex is a variable that is
 * live through a whole basic block, with vertices − size + 1 registers. So the first point, which has no chad, needs
 * size − 1 of them spilled, and a point where one of those has a chad needs one more.
 */

function checkGraph({ vertices, edges }: Graph, size: number, pointsPerEdge: number): void {
  checkCount(vertices, 'vertices');
  checkSubsets(edges, 'edges', vertices, 2);
  checkCount(size, 'size', vertices);
  checkProduct(vertices, 1 + pointsPerEdge * edges.length);
}

/** If only size − 1 vertices are spilled, none of them has an edge, so any other vertex completes the set. */
function independentSet({ vertices }: Graph, size: number, spilled: readonly number[]): number[] {
  const chosen = new Set(spilled.filter((variable) => variable < vertices));
  for (let vertex = 0; chosen.size < size; vertex++) chosen.add(vertex);
  return [...chosen].sort((a, b) => a - b);
}

/**
 * Theorem 10: Independent Set as an unweighted problem with h = 2. Each edge is a point that uses both its ends, so
 * spilling both frees too little there.
 */
export function fromIndependentSet(graph: Graph, size: number): Reduction {
  checkGraph(graph, size, 1);
  const live = range(1 + graph.edges.length);
  const variables = range(graph.vertices).map((vertex) => ({ name: `vertex${vertex}`, live, chads: [] as number[] }));
  graph.edges.forEach((edge, index) => edge.forEach((end) => variables[end].chads.push(1 + index)));
  const problem = defineProblem({ registers: graph.vertices - size + 1, parents: chain(live.length), variables });
  return reductionTo(problem, size, (spilled) => independentSet(graph, size, spilled));
}

/** The points of one edge (u, v), counted from the first. */
interface Region {
  readonly length: number;
  /** Where u, and where v, has its chad. */
  readonly uses: readonly number[];
  /** The first and last point of δu, and of δv. */
  readonly deltas: readonly (readonly [number, number])[];
  /** The same for each f variable. */
  readonly fillers: readonly (readonly [number, number])[];
}

const SIMPLIFIED: Region = {
  length: 3,
  uses: [0, 2],
  deltas: [
    [0, 1],
    [1, 2],
  ],
  fillers: [],
};

/** The three points of `SIMPLIFIED` are 2, 6 and 10. Each has an f variable round it, and the δ variables end between. */
const WITH_FILLERS: Region = {
  length: 13,
  uses: [2, 10],
  deltas: [
    [0, 8],
    [4, 12],
  ],
  fillers: [
    [1, 3],
    [5, 7],
    [9, 11],
  ],
};

export interface OneHoleOptions {
  /**
   * Gives each δ variable a chad at both ends, as in real code. There is then one more register, which f variables too
   * heavy to spill take everywhere but at those chads.
   */
  readonly fVariables?: boolean;
}

/**
 * Theorem 11: Independent Set as a weighted problem with h = 1. An edge (u, v) uses u and then v, each under a light
 * variable, δu or δv. Where the two overlap one must be spilled, and a spilled end takes its own δ with it. So an edge
 * costs 2 if both its ends are spilled and 1 otherwise. A vertex outweighs all δ variables, so no more than `size` go.
 */
export function fromIndependentSetWithOneHole(
  graph: Graph,
  size: number,
  { fVariables = false }: OneHoleOptions = {},
): Reduction {
  const region = fVariables ? WITH_FILLERS : SIMPLIFIED;
  checkGraph(graph, size, region.length);
  const { vertices, edges } = graph;
  const vertexWeight = 2 * edges.length + 1;
  const fillerWeight = (vertices + 1) * vertexWeight;
  const live = range(1 + region.length * edges.length);
  const ofVertex = range(vertices).map((vertex) => ({
    name: `vertex${vertex}`,
    weight: vertexWeight,
    live,
    chads: [] as number[],
  }));
  const locals: VariableDefinition[] = fVariables ? [{ name: 'f', weight: fillerWeight, live: [0] }] : [];
  edges.forEach((edge, index) => {
    const start = 1 + region.length * index;
    const addLocal = (name: string, weight: number, [first, last]: readonly [number, number]): void => {
      const chads = fVariables ? [start + first, start + last] : [];
      locals.push({ name, weight, live: range(last - first + 1, start + first), chads });
    };
    edge.forEach((vertex, end) => {
      ofVertex[vertex].chads.push(start + region.uses[end]);
      addLocal(`delta${index}_${vertex}`, 1, region.deltas[end]);
    });
    region.fillers.forEach((points, filler) => addLocal(`f${index}_${filler}`, fillerWeight, points));
  });
  const registers = vertices - size + (fVariables ? 2 : 1);
  const problem = defineProblem({ registers, parents: chain(live.length), variables: [...ofVertex, ...locals] });
  return reductionTo(problem, size * vertexWeight + edges.length, (spilled) => independentSet(graph, size, spilled));
}
