export { HighsNotLoadedError, loadHighs } from './highs.js';
export { ilp } from './ilp.js';
export { toLpFile } from './lp-file.js';
