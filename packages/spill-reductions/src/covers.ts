import { defineProblem, type VariableDefinition } from '@spillway/spill-problem';
import { refuse } from '@spillway/spill-problem/internal';
import {
  chain,
  checkCount,
  checkProduct,
  checkSubsets,
  range,
  type Reduction,
  reductionTo,
  type SetFamily,
} from './reduction.js';

function checkFamily({ elements, sets }: SetFamily, setSize?: number): void {
  checkCount(elements, 'elements');
  checkSubsets(sets, 'sets', elements, setSize);
  if (sets.length === 0) refuse(['sets'], 'expected one set at least');
  checkProduct(sets.length, elements);
}

/**
 * Theorem 6. Do some of these sets of three hold each element exactly once? Becomes one unweighted step from Ω to Ω − 1
 * on a star without holes. Each element is a leaf, each set is live at the centre and its three leaves, and fillers
 * bring every leaf up to Ω. Every leaf needs a spill, and a third as many spills can do that only as an exact cover.
 */
export function fromExactCover(family: SetFamily): Reduction {
  checkFamily(family, 3);
  const { elements, sets } = family;
  if (elements % 3 !== 0) refuse(['elements'], `expected a multiple of 3, found ${elements}`);
  const fillers = new Array<number>(elements).fill(sets.length);
  for (const element of sets.flat()) fillers[element]--;
  const variables: VariableDefinition[] = [
    ...sets.map((set, index) => ({ name: `set${index}`, live: [0, ...set.map((element) => element + 1)] })),
    ...fillers.flatMap((count, element) =>
      range(count).map((index) => ({ name: `filler${element}_${index}`, live: [element + 1] })),
    ),
  ];
  const problem = defineProblem({ registers: sets.length - 1, parents: [null, ...fillers.map(() => 0)], variables });
  return reductionTo(problem, elements / 3, (spilled) => [...spilled]);
}

/**
 * Theorem 9. Do at most `size` of these sets hold every element? Becomes one unweighted step from Ω to Ω − 1 on a basic
 * block. Each element is a point, and each set is live throughout with a chad at every element that it lacks.
 */
export function fromSetCover(family: SetFamily, size: number): Reduction {
  checkFamily(family);
  checkCount(size, 'size');
  const live = range(family.elements);
  const variables = family.sets.map((set, index) => {
    const members = new Set(set);
    return { name: `set${index}`, live, chads: live.filter((element) => !members.has(element)) };
  });
  const problem = defineProblem({ registers: variables.length - 1, parents: chain(live.length), variables });
  return reductionTo(problem, size, (spilled) => [...spilled]);
}
