export { constructSsa, type SsaForm } from './construct.js';
export { forwardCopies } from './forward-copies.js';
