export { constructSsa, type SsaForm } from './construct.js';
export { forwardCopies } from './forward-copies.js';
export { forwardPhiCopies } from './phi-copies.js';
