import { MinHeap } from '@spillway/arrays';

/**
 * Minimum-cost flow by successive shortest paths, for costs that are not negative. Node potentials keep the costs of
 * residual arcs from being negative too, so each unit is one run of Dijkstra's algorithm. Arc `a ^ 1` undoes arc `a`.
 */
export class FlowNetwork {
  private readonly firstArc: Int32Array;
  private readonly nextArc: Int32Array;
  private readonly head: Int32Array;
  private readonly capacity: Int32Array;
  private readonly cost: Float64Array;
  private readonly potential: Float64Array;
  private readonly distance: Float64Array;
  private readonly arrivedBy: Int32Array;
  private arcCount = 0;

  constructor(nodeCount: number, mostArcs: number) {
    this.firstArc = new Int32Array(nodeCount).fill(-1);
    this.nextArc = new Int32Array(2 * mostArcs);
    this.head = new Int32Array(2 * mostArcs);
    this.capacity = new Int32Array(2 * mostArcs);
    this.cost = new Float64Array(2 * mostArcs);
    this.potential = new Float64Array(nodeCount);
    this.distance = new Float64Array(nodeCount);
    this.arrivedBy = new Int32Array(nodeCount);
  }

  addArc(from: number, to: number, capacity: number, cost: number): number {
    this.addResidualArc(from, to, capacity, cost);
    this.addResidualArc(to, from, 0, -cost);
    return this.arcCount - 2;
  }

  isFull(arc: number): boolean {
    return this.capacity[arc] === 0;
  }

  /** Sends one more unit along the cheapest path. There must be one. */
  sendUnit(source: number, sink: number): void {
    const { head, capacity, potential, distance, arrivedBy } = this;
    this.findShortestPath(source, sink);
    for (let node = 0; node < potential.length; node++) potential[node] += Math.min(distance[node], distance[sink]);
    for (let node = sink; node !== source; node = head[arrivedBy[node] ^ 1]) {
      capacity[arrivedBy[node]]--;
      capacity[arrivedBy[node] ^ 1]++;
    }
  }

  private findShortestPath(source: number, sink: number): void {
    const { firstArc, nextArc, head, capacity, cost, potential, distance, arrivedBy } = this;
    distance.fill(Infinity);
    distance[source] = 0;
    const queue = new MinHeap();
    queue.push(source, 0);
    while (queue.size > 0) {
      const reached = queue.topKey;
      const node = queue.pop();
      if (node === sink) return;
      if (reached > distance[node]) continue;
      for (let arc = firstArc[node]; arc >= 0; arc = nextArc[arc]) {
        if (capacity[arc] === 0) continue;
        // Rounding can leave a reduced cost just below zero.
        const through = reached + Math.max(0, cost[arc] + (potential[node] - potential[head[arc]]));
        if (through >= distance[head[arc]]) continue;
        distance[head[arc]] = through;
        arrivedBy[head[arc]] = arc;
        queue.push(head[arc], through);
      }
    }
    throw new Error('the flow network has no path left');
  }

  private addResidualArc(from: number, to: number, capacity: number, cost: number): void {
    const arc = this.arcCount++;
    this.nextArc[arc] = this.firstArc[from];
    this.firstArc[from] = arc;
    this.head[arc] = to;
    this.capacity[arc] = capacity;
    this.cost[arc] = cost;
  }
}
