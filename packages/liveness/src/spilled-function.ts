import type { MachineFunction, Target } from '@spillway/ir';
import type { ControlFlow } from './control-flow.js';

/** A function in SSA form whose pressure fits, as `spill-code` makes it and `tree-scan-color` takes it. Opaque to users. */
export interface SpilledFunction {
  readonly fn: MachineFunction;
  readonly target: Target;
  readonly flow: ControlFlow;
}
