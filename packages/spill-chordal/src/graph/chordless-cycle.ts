import type { Adjacency, Obstruction } from './clique-tree.js';

/**
 * A chordless cycle passes through the offender, since the visited vertices have none. Without the offender's
 * neighbours, the rest of that cycle lies in one component of the visited vertices, which therefore touches two
 * neighbours that are not adjacent. A shortest path between such a pair, inside the component, closes a cycle. Linear.
 */
export function findChordlessCycle(neighbours: Adjacency, { offender, visitedAt }: Obstruction): number[] {
  const unexplored = new Set(neighbours.keys());
  for (let start = 0; start < neighbours.length; start++) {
    if (visitedAt[start] < 0 || neighbours[offender].has(start) || !unexplored.has(start)) continue;
    const component = new Set([start]);
    const touched = new Set<number>();
    for (const vertex of component) {
      unexplored.delete(vertex);
      for (const other of neighbours[vertex]) {
        if (visitedAt[other] >= 0) (neighbours[offender].has(other) ? touched : component).add(other);
      }
    }
    // The visited neighbours of a visited vertex were a clique, so it is enough to test the latest against the others.
    const [latest, ...others] = [...touched].sort((a, b) => visitedAt[b] - visitedAt[a]);
    const stranger = others.find((other) => !neighbours[latest].has(other));
    if (stranger !== undefined) return [offender, ...shortestPath(neighbours, latest, stranger, component)];
  }
  throw new Error('the search stopped at a vertex that is on no chordless cycle');
}

function shortestPath(neighbours: Adjacency, from: number, to: number, through: ReadonlySet<number>): number[] {
  const cameFrom = new Map([[from, -1]]);
  for (const vertex of cameFrom.keys()) {
    for (const other of neighbours[vertex]) {
      if (!cameFrom.has(other) && (other === to || through.has(other))) cameFrom.set(other, vertex);
    }
  }
  const path: number[] = [];
  for (let vertex = to; vertex >= 0; vertex = cameFrom.get(vertex)!) path.push(vertex);
  return path;
}
