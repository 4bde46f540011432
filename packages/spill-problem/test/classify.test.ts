import { classify, defineProblem } from '../src/index.js';
import { range } from './support.js';

test.each([
  [false, 0, false, 2, 'polynomial', 1],
  [false, 0, true, 2, 'polynomial', 2],
  [true, 0, false, 2, 'NP-complete', 3],
  [false, 0, true, 7, 'polynomial', 5],
  [true, 0, false, 7, 'NP-complete', 6],
  [false, 2, true, 7, 'polynomial', 8],
  [false, 6, false, 7, 'NP-complete', 9],
  [false, 2, false, 2, 'NP-complete', 10],
  [false, 1, true, 2, 'NP-complete', 11],
  [false, 1, false, 2, 'open', undefined],
  [true, 1, false, 2, 'NP-complete', 3],
])(
  'tree %s, h = %d, weighted %s, r = %d of 8 is %s by theorem %s',
  (tree, holes, weighted, registers, complexity, theorem) => {
    const variables = range(8).map((index) => ({
      weight: weighted ? 1 + index : 5,
      live: [0, 1, 2],
      chads: index < holes ? [1] : [],
    }));
    const traits = classify(defineProblem({ registers, parents: [null, 0, tree ? 0 : 1], variables }));
    expect(traits).toMatchObject({ maxlive: 8, holes, weighted, basicBlock: !tree, cell: { complexity, theorem } });
  },
);
