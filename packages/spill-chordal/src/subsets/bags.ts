import { entryCount, type Overload, type SpillProblem } from '@spillway/spill-problem';
import { commonAncestorFinder } from '@spillway/spill-problem/internal';

/** The candidates that a dynamic program must remember at one point. */
export interface Bag {
  /** Rising. */
  readonly members: number[];
  /** For each member, whether its spill frees a register that this point needs. */
  readonly relieves: boolean[];
  /** How many of those members must be spilled, and how many can be kept. Both are 0 at a point that fits. */
  need: number;
  room: number;
  /** The members that the parent's bag has too. Rising. */
  readonly shared: number[];
  readonly children: Bag[];
}

/**
 * A bag for each point, in preorder. A candidate is in the bags of the least subtree that joins the points it relieves,
 * which is often much less than its live range. Gives up, with nothing, beyond `mostMembers` in all.
 */
export function fillBags(problem: SpillProblem, overload: Overload, mostMembers: number): Bag[] | undefined {
  const { parents } = problem;
  const { pointOfRow, spanStart, spanFrom, spanTo } = overload;
  if (entryCount(overload) > mostMembers) return undefined;
  const bags = Array.from(parents, (): Bag => ({
    members: [],
    relieves: [],
    need: 0,
    room: 0,
    shared: [],
    children: [],
  }));
  for (let point = 1; point < parents.length; point++) bags[parents[point]].children.push(bags[point]);
  for (let row = 0; row < overload.rowCount; row++) {
    bags[pointOfRow[row]].need = overload.need[row];
    bags[pointOfRow[row]].room = overload.room[row];
  }

  const commonAncestor = commonAncestorFinder(parents);
  let memberCount = 0;
  for (let candidate = 0; candidate < overload.candidateCount; candidate++) {
    const endSpan = spanStart[candidate + 1];
    const top = commonAncestor(pointOfRow[spanFrom[spanStart[candidate]]], pointOfRow[spanTo[endSpan - 1] - 1]);
    for (let span = spanStart[candidate]; span < endSpan; span++) {
      for (let row = spanFrom[span]; row < spanTo[span]; row++) {
        for (
          let point = pointOfRow[row];
          point >= top && bags[point].members.at(-1) !== candidate;
          point = parents[point]
        ) {
          bags[point].members.push(candidate);
          bags[point].relieves.push(point === pointOfRow[row]);
          if (point > top) bags[point].shared.push(candidate);
          memberCount++;
        }
      }
    }
    if (memberCount > mostMembers) return undefined;
  }
  return bags;
}
