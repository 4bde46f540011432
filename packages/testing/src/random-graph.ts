import { emptyBlock, type DraftBlock } from '@spillway/ir/internal';
import { times, type Random } from './random.js';
import type { Style } from './style.js';

function randomTargets(random: Random, style: Style, block: number, count: number): Set<number> {
  const targets = new Set<number>();
  if (block + 1 < count && !random.chance(style.unreachable)) targets.add(block + 1);
  const reach = random.pick([3, 3, count]);
  for (let left = random.pick([0, 0, 1, 1, 1, 2, 4]); left > 0; left--) {
    const to = random.chance(style.backEdge) ? block - random.below(reach) : block + 1 + random.below(reach);
    if (to >= 0 && to < count) targets.add(to);
  }
  // Turns a chain into the arms of a diamond, or into an early return.
  if (block > 0 && random.chance(targets.size > 1 ? 0.2 : 0.02)) targets.delete(block + 1);
  return targets;
}

/** Empty blocks whose edges go anywhere: loops overlap, are entered in the middle, never end or include the entry. */
export function randomGraph(random: Random, style: Style, count: number): DraftBlock[] {
  const counted = random.chance(0.1);
  return times(count, (index) => {
    const block = emptyBlock(`b${index}`, counted ? random.pick([0, 1, 10, 1000, 1e9]) : undefined);
    const targets = [...randomTargets(random, style, index, count)];
    if (random.chance(0.5)) targets.reverse();
    const weights = targets.map((_, edge) => random.pick([edge === 0 ? 1 : 0, 1, 1, 3, 30, 2000]));
    const total = weights.reduce((sum, weight) => sum + weight, 0);
    block.edges = targets.map((target, edge) => ({
      target,
      probability: weights[edge] / total,
      unsplittable: random.chance(style.unsplittable),
    }));
    return block;
  });
}
