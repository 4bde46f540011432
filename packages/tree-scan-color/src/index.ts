export { colorByTreeScan, type ColorOptions } from './color.js';
