import { bytes } from '@spillway/arrays';
import { incomingCount } from '@spillway/dominance';
import type { MachineFunction } from '@spillway/ir';
import type { ControlFlow } from '@spillway/liveness';

/** What the edges allow: where code can go, and so where values can change places. */
export interface Borders {
  /** 1 for each edge whose code needs a block of its own. */
  readonly critical: Uint8Array;
  /** 1 for each edge with no place for code: it cannot be split, and its target has other ways in. */
  readonly noPlace: Uint8Array;
  /** 1 for each block that such an edge enters. Values enter it in memory, unless it is in a junction. */
  readonly noPlaceInto: Uint8Array;
}

export function findBorders(fn: MachineFunction, { tree }: ControlFlow): Borders {
  const critical = bytes(fn.edgeTarget.length);
  const noPlace = bytes(fn.edgeTarget.length);
  const noPlaceInto = bytes(fn.blockCount);
  for (let at = 0; at < tree.preorder.length; at++) {
    const block = tree.preorder[at];
    for (let edge = fn.edgeStart[block]; edge < fn.edgeStart[block + 1]; edge++) {
      if (incomingCount(tree, fn.edgeTarget[edge]) < 2) continue;
      if (fn.edgeStart[block + 1] - fn.edgeStart[block] > 1) critical[edge] = 1;
      if (fn.edgeUnsplittable[edge]) noPlace[edge] = noPlaceInto[fn.edgeTarget[edge]] = 1;
    }
  }
  return { critical, noPlace, noPlaceInto };
}
