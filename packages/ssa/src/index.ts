export { constructSsa, type SsaForm } from './construct.js';
