/** The direct route's colourer. Not part of the public API. */
export { colorDirectly, type Trace } from './direct/color.js';
