import { checkAllocation } from '@spillway/checker';
import { OperandFlag, validate, type MachineFunction, type Target } from '@spillway/ir';
import { assignOperands } from '@spillway/ir/internal';
import { analyzeControlFlow, computeLiveSets } from '@spillway/liveness';
import { buildSpillModel, finishSpilling } from '@spillway/spill-code';
import { constructSsa } from '@spillway/ssa';
import { forwardCopies } from '@spillway/ssa/internal';
import { colorByTreeScan } from '@spillway/tree-scan-color';
import { strategyOf, type AllocateOptions } from './presets.js';
import { spill, withBound } from './spill.js';
import { need, valueName, type AllocationState, type Pass } from './state.js';

/** Takes the `Memory` flag from each instruction that has registers enough without it. */
function withoutFolding(fn: MachineFunction, target: Target): MachineFunction {
  const unfolded = { ...fn, operandFlags: fn.operandFlags.map((flags) => flags & ~OperandFlag.Memory) };
  const registers = new Int32Array(fn.operandFlags.length);
  for (let instruction = 0; instruction < fn.instructionCount; instruction++) {
    if (target.banks.every((_, bank) => assignOperands(unfolded, target, instruction, bank, registers))) continue;
    const start = fn.operandStart[instruction];
    unfolded.operandFlags.set(fn.operandFlags.subarray(start, fn.operandStart[instruction + 1]), start);
  }
  return unfolded;
}

/** The whole allocator, in order. */
export function passesFor(options: AllocateOptions = {}): Pass[] {
  const strategy = strategyOf(options);
  const { disabled } = strategy;
  const passes: Pass[] = [
    {
      name: 'validate',
      run(state: AllocationState): AllocationState {
        validate(state.fn, state.target);
        return state;
      },
    },
    {
      name: 'ssa',
      run(state: AllocationState): AllocationState {
        let { fn } = state;
        if (disabled.has('folding')) fn = withoutFolding(fn, state.target);
        if (!disabled.has('copy-forwarding')) fn = forwardCopies(fn, state.target);
        const flow = analyzeControlFlow(fn);
        return { ...state, flow, ssa: constructSsa(fn, flow) };
      },
    },
    {
      name: 'liveness',
      run: (state) => ({ ...state, live: computeLiveSets(need(state, 'ssa').fn, need(state, 'flow')) }),
    },
    {
      name: 'split',
      run(state: AllocationState): AllocationState {
        const model = buildSpillModel(need(state, 'ssa'), state.target, {
          flow: need(state, 'flow'),
          live: need(state, 'live'),
          rematerialize: !disabled.has('rematerialization'),
          priceCalleeSaved: !disabled.has('callee-saved-pricing'),
          shrinkWrap: !disabled.has('shrink-wrapping'),
        });
        return { ...state, model };
      },
    },
    {
      name: 'spill',
      run(state: AllocationState): AllocationState {
        const ssa = need(state, 'ssa');
        const { placement, spills } = spill(need(state, 'model'), strategy, options, (value) =>
          valueName(state.fn, ssa, value),
        );
        return { ...state, placement, spills };
      },
    },
    {
      name: 'bound',
      run: (state) => ({ ...state, spills: withBound(need(state, 'model'), need(state, 'spills'), options) }),
    },
    {
      name: 'slots',
      run: (state) => ({
        ...state,
        spilled: finishSpilling(need(state, 'model'), need(state, 'placement'), {
          shareSlots: !disabled.has('slot-sharing'),
        }),
      }),
    },
    {
      name: 'color',
      run: (state) => ({
        ...state,
        allocation: colorByTreeScan(need(state, 'spilled'), { rounds: strategy.coloringRounds }),
      }),
    },
    {
      name: 'check',
      run(state: AllocationState): AllocationState {
        checkAllocation(state.fn, state.target, need(state, 'allocation'));
        return state;
      },
    },
  ];
  return passes.filter(({ name }) =>
    name === 'check' ? options.check !== false : name !== 'bound' || options.bound === true,
  );
}
