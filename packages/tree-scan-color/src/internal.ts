/** The direct route's colourer. Not part of the public API. */
export { colorDirectly } from './direct/color.js';
