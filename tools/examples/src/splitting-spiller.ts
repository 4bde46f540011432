/** A spiller of one's own that splits live ranges: it decides gap by gap, not value by value. */
import {
  gapsOf,
  makePlacement,
  Room,
  type Gap,
  type GapInfo,
  type Placement,
  type SpillModel,
} from '@spillway/spill-model';

/** Keeps the gaps that save the most for the points that they cover, while there is room. */
export function keepDensestGaps(model: SpillModel): Placement {
  const density = ({ price, from, to }: GapInfo): number => price / (to - from + 1);
  const room = new Room(model);
  const kept = new Set<Gap>();
  for (const info of gapsOf(model).sort((a, b) => density(b) - density(a))) {
    if (!room.fits(info)) continue;
    room.take(info);
    kept.add(info.gap);
  }
  return makePlacement(model, (gap) => kept.has(gap));
}
