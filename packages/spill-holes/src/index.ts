export { simultaneousHoles } from '@spillway/spill-problem/internal';
export { fewRegistersDpWithHoles, manyRegistersDp } from './dynamic-programs.js';
export { greedySpiller } from './greedy.js';
export { incrementalStepsWithHoles, layeredWithHoles, treeFurthestFirstWithHoles } from './heuristics.js';
export { punchedRange, type Stretch } from './punched-range.js';
