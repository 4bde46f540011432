import { checkAllocation } from '@spillway/checker';
import { InstructionFlag, OperandFlag, validate, type MachineFunction } from '@spillway/ir';
import { analyzeControlFlow, computeLiveSets } from '@spillway/liveness';
import { buildLiveRanges } from '@spillway/liveness/internal';
import { buildSpillModel, residencyOf } from '@spillway/spill-code';
import { constructSsa } from '@spillway/ssa';
import { forwardCopies } from '@spillway/ssa/internal';
import { colorByTreeScan } from '@spillway/tree-scan-color';
import { strategyOf, type AllocateOptions } from './presets.js';
import { spill } from './spill.js';
import { need, valueName, type AllocationState, type Pass } from './state.js';

/** Only instructions with many memory operands keep them, since they may have too many for the registers. */
function withoutFolding(fn: MachineFunction): MachineFunction {
  const operandFlags = fn.operandFlags.slice();
  for (let instruction = 0; instruction < fn.instructionCount; instruction++) {
    if (fn.instructionFlags[instruction] & InstructionFlag.ManyMemoryOperands) continue;
    for (let operand = fn.operandStart[instruction]; operand < fn.operandStart[instruction + 1]; operand++)
      operandFlags[operand] &= ~OperandFlag.Memory;
  }
  return { ...fn, operandFlags };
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
        if (disabled.has('folding')) validate((fn = withoutFolding(fn)), state.target);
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
        const { fn, variable } = need(state, 'ssa');
        const flow = need(state, 'flow');
        const ranges = buildLiveRanges(fn, state.target, flow, need(state, 'live'));
        const model = buildSpillModel(fn, state.target, flow, ranges, variable, {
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
      name: 'slots',
      run: (state) => ({
        ...state,
        residency: residencyOf(need(state, 'model'), need(state, 'placement'), !disabled.has('slot-sharing')),
      }),
    },
    {
      name: 'color',
      run(state: AllocationState): AllocationState {
        const { fn, target, flow, ranges } = need(state, 'model');
        const rounds = strategy.coloringRounds;
        return {
          ...state,
          allocation: colorByTreeScan(fn, target, flow, ranges, need(state, 'residency'), { rounds }),
        };
      },
    },
    {
      name: 'check',
      run(state: AllocationState): AllocationState {
        checkAllocation(state.fn, state.target, need(state, 'allocation'));
        return state;
      },
    },
  ];
  return options.check === false ? passes.filter(({ name }) => name !== 'check') : passes;
}
