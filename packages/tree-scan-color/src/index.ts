export { colorByTreeScan, type ColorOptions } from './color.js';
export { withoutSpills } from './without-spills.js';
