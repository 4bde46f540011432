import { fewRegistersDp } from '@spillway/spill-chordal';
import { defineExactSolver, type ExactSolver, methodOf } from '@spillway/spill-problem';

/**
 * Theorem 7: the program of Theorem 4, on any tree with holes. A variable takes a register at its chad whether it is kept
 * or not, so the chad is a register less at that point, where the variable is remembered but relieves nothing. That only
 * makes fewer kept sets fit, and a point has O(Ω^r) states as before.
 */
export const fewRegistersDpWithHoles: ExactSolver = defineExactSolver({ ...methodOf(fewRegistersDp), requires: [] });
