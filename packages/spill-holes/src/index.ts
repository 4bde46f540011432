export { greedySpiller } from '@spillway/spill-greedy';
export { simultaneousHoles } from '@spillway/spill-problem';
export { fewRegistersDpWithHoles } from './few-registers-dp.js';
export { incrementalStepsWithHoles, layeredWithHoles, treeFurthestFirstWithHoles } from './heuristics.js';
export { manyRegistersDp } from './many-registers-dp.js';
export { punchedRange, type Run, type Stretch } from './punched-range.js';
