import { toDefinition, type ProblemDefinition } from '@spillway/spill-problem';
import {
  fromExactCover,
  fromIndependentSet,
  fromIndependentSetWithOneHole,
  fromSetCover,
  type Graph,
} from '@spillway/spill-reductions';

export interface Example {
  readonly title: string;
  readonly text: string;
  readonly solver: string;
}

const range = (from: number, to: number): number[] => Array.from({ length: to - from + 1 }, (_, index) => from + index);

function problem(title: string, solver: string, { registers, parents, variables }: ProblemDefinition): Example {
  const lines = variables.map((variable) => `    ${JSON.stringify(variable)}`).join(',\n');
  return {
    title,
    solver,
    text: `{\n  "registers": ${registers},\n  "parents": ${JSON.stringify(parents)},\n  "variables": [\n${lines}\n  ]\n}\n`,
  };
}

/** Six intervals in one block of nine points, of which four overlap at most. */
function block(registers: number, { weighted = false, holes = false }): ProblemDefinition {
  const intervals = [
    [0, 8, 5],
    [0, 3, 2],
    [1, 5, 3],
    [2, 7, 4],
    [4, 6, 1],
    [6, 8, 2],
  ];
  const variables = intervals.map(([from, to, weight], index) => ({
    name: 'abcdef'[index],
    weight: weighted ? weight : undefined,
    live: range(from, to),
    chads: holes ? [from, to] : undefined,
  }));
  return { registers, parents: [null, ...range(0, 7)], variables };
}

const TREE: ProblemDefinition = {
  registers: 2,
  parents: [null, 0, 1, 2, 1, 4, 1, 6],
  variables: [
    { name: 'a', weight: 5, live: [0, 1, 2, 3, 4, 5] },
    { name: 'b', weight: 4, live: [0, 1, 4, 6, 7] },
    { name: 'c', weight: 3, live: [1, 2, 3, 6] },
    { name: 'd', weight: 2, live: [2, 3] },
    { name: 'e', weight: 2, live: [4, 5] },
    { name: 'f', weight: 1, live: [6, 7] },
  ],
};
const TRIPLES = {
  elements: 6,
  sets: [
    [0, 1, 2],
    [1, 2, 3],
    [3, 4, 5],
    [0, 3, 4],
    [1, 4, 5],
  ],
};
const HOUSE: Graph = {
  vertices: 5,
  edges: [
    [0, 1],
    [1, 2],
    [2, 3],
    [3, 0],
    [2, 4],
    [3, 4],
  ],
};

function sir(title: string, lines: readonly string[]): Example {
  const indented = lines.map((line) => (/^(function |#|}|\w+:$)/.test(line) ? line : `  ${line}`));
  return { title, solver: '', text: `sir 1\ntarget rv32e\n\n${indented.join('\n')}\n` };
}

const TAPS = range(0, 13);

export const EXAMPLES: readonly Example[] = [
  sir('A loop with too many invariants', [
    'function filter {',
    'entry:',
    '%input:gpr = load',
    ...TAPS.map((tap) => `%tap${tap}:gpr = load`),
    '%sum:gpr = zero !rematerializable',
    '-> loop',
    'loop:',
    '%sample:gpr = load %input',
    ...TAPS.map((tap) => `%sum = mac %sum, %sample, %tap${tap}`),
    '%input = next %input',
    'branch %input !terminator',
    '-> loop[probability 0.9], exit',
    'exit:',
    'return %sum !terminator',
    '}',
  ]),
  sir('Pressure only on a rare path', [
    '# jit spills a value everywhere, and balanced only where it must.',
    'function rare {',
    'entry:',
    ...range(0, 5).map((index) => `%kept${index}:gpr = load`),
    'branch %kept0 !terminator',
    '-> crowded[probability 0.01], exit',
    'crowded:',
    ...range(0, 11).map((index) => `%t${index}:gpr = load`),
    ...range(0, 11).map((index) => `store %t${index}`),
    '-> exit',
    'exit:',
    ...range(0, 5).map((index) => `store %kept${index}`),
    'return !terminator',
    '}',
  ]),
  problem('Theorem 1: a block without weights', 'furthest-first', block(2, {})),
  problem('Theorem 2: a block with weights', 'interval-flow', block(2, { weighted: true })),
  problem('Theorem 3: a tree without weights', 'ilp', {
    ...TREE,
    registers: 1,
    variables: TREE.variables.map(({ name, live }) => ({ name, live })),
  }),
  problem('Theorem 4: a tree with few registers', 'few-registers-dp', TREE),
  problem('Theorem 5: one register less', 'incremental-dp', block(3, { weighted: true })),
  problem('Theorem 6: exact cover as a tree', 'ilp', toDefinition(fromExactCover(TRIPLES).problem)),
  problem('Theorem 7: holes, and few registers', 'few-registers-dp', block(2, { weighted: true, holes: true })),
  problem('Theorem 8: holes, and many registers', 'many-registers-dp', block(3, { weighted: true, holes: true })),
  problem('Theorem 9: set cover as holes', 'ilp', toDefinition(fromSetCover(TRIPLES, 2).problem)),
  problem('Theorem 10: independent set, two holes', 'ilp', toDefinition(fromIndependentSet(HOUSE, 2).problem)),
  problem(
    'Theorem 11: independent set, one hole',
    'ilp',
    toDefinition(fromIndependentSetWithOneHole(HOUSE, 2).problem),
  ),
];
