import { copyOfBytes, withTemporaries } from '@spillway/arrays';
import { checkAllocation } from '@spillway/checker';
import { InputError, OperandFlag, validate, type MachineFunction, type Target } from '@spillway/ir';
import { assignOperands } from '@spillway/ir/internal';
import { analyzeControlFlow, computeLiveSets, type SpilledFunction } from '@spillway/liveness';
import { buildCutGraph, buildSpillModel, demoteValues, finishSpilling } from '@spillway/spill-code';
import { constructSsa, forwardCopies, forwardPhiCopies } from '@spillway/ssa';
import { bestColoring } from './candidates.js';
import { withConstraintsLowered } from './constraints/index.js';
import { detached, restored, withDemotionCost } from './demotion.js';
import { seenOnDirectRoute, startDirectRoute, unseenOnDirectRoute } from './direct-route.js';
import { hasOwnSolver, strategyOf, type AllocateOptions, type Strategy } from './presets.js';
import { findSolver } from './solvers/index.js';
import { spill, withBound, type Spills } from './spill.js';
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

function copyOfSpills({ placement: { kept, saved }, spills }: Spills): Spills {
  return { placement: { kept: copyOfBytes(kept), saved: copyOfBytes(saved) }, spills };
}

function withSlots(state: AllocationState, shareSlots: boolean): SpilledFunction {
  const model = need(state, 'model');
  const placement = need(state, 'placement');
  try {
    return finishSpilling(model, placement, { shareSlots });
  } catch (error) {
    // If one of Spillway's own spillers leaves too little room, that is no fault of the input.
    const algorithm = state.spills?.algorithm ?? '';
    if (!(error instanceof InputError) || !(algorithm === 'auction' || findSolver(algorithm))) throw error;
    throw new Error(`the spiller "${algorithm}" failed: ${error.message}`, { cause: error });
  }
}

/** Unless the states are `seen`, a function on the direct route is not put into SSA form. */
function stagedPasses(options: AllocateOptions, strategy: Strategy, seen: boolean): Pass[] {
  const { disabled } = strategy;
  const passes: Pass[] = [
    {
      name: 'validate',
      run(state: AllocationState): AllocationState {
        withTemporaries(() => validate(state.fn, state.target));
        return state;
      },
    },
    {
      name: 'ssa',
      run(validated: AllocationState): AllocationState {
        const state = withConstraintsLowered(validated, !disabled.has('folding'));
        const { target } = state;
        const flow = analyzeControlFlow(state.fn);
        const mayGoDirect = strategy.direct && (options.objective ?? state.fn.objective) !== 'size';
        const direct = mayGoDirect ? startDirectRoute(forwardCopies(state.fn, target), target, flow) : undefined;
        if (direct && !seen) return { ...state, flow, direct };
        const demotion = disabled.has('demotion') ? undefined : demoteValues(state.fn, target, flow);
        const fn = demotion?.fn ?? state.fn;
        const unfolded = disabled.has('folding') ? withoutFolding(fn, target) : fn;
        const forwarded = disabled.has('copy-forwarding') ? unfolded : forwardCopies(unfolded, target);
        const plain = constructSsa(forwarded, flow);
        const ssa = direct || disabled.has('copy-forwarding') ? plain : forwardPhiCopies(plain, target, flow);
        return { ...state, fn, demotion, flow, direct, ssa };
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
          objective: options.objective,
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
        const model = need(state, 'model');
        const cutGraph = options.bound && strategy.placesSolution ? buildCutGraph(model) : undefined;
        const choose = (): Spills =>
          spill(model, strategy, options, (value) => valueName(state.fn, ssa, value), cutGraph);
        // A solver of the user's may keep its problem.
        const { placement, spills } = hasOwnSolver(options) ? choose() : withTemporaries(choose, copyOfSpills);
        return { ...state, placement, cutGraph, spills: withDemotionCost(state, spills) };
      },
    },
    {
      name: 'bound',
      run: (state) => ({ ...state, spills: withBound(state, options) }),
    },
    {
      name: 'slots',
      run: (state) => ({
        ...state,
        spilled: withSlots(state, !disabled.has('slot-sharing')),
      }),
    },
    {
      name: 'color',
      run: (state) =>
        restored({
          ...state,
          allocation: withTemporaries(() => bestColoring(need(state, 'spilled'), strategy.colorings), detached),
        }),
    },
    {
      name: 'check',
      run(colored: AllocationState): AllocationState {
        const state = restored(colored);
        withTemporaries(() => checkAllocation(state.fn, state.target, need(state, 'allocation')));
        return state;
      },
    },
  ];
  return passes.filter(({ name }) =>
    name === 'check' ? options.check !== false : name !== 'bound' || options.bound === true,
  );
}

const AFTER_SSA = ['liveness', 'split', 'spill', 'bound', 'slots', 'color'];

/** The whole allocator, in order. */
export function passesFor(options: AllocateOptions = {}): Pass[] {
  const strategy = strategyOf(options);
  const passes = stagedPasses(options, strategy, true);
  if (!strategy.direct) return passes;
  return passes.map((pass) =>
    pass.name === 'ssa' || AFTER_SSA.includes(pass.name) ? seenOnDirectRoute(pass, options.bound === true) : pass,
  );
}

/** Gives the same results, but leaves out of the states what those do not need. */
export function unseenPassesFor(options: AllocateOptions): Pass[] {
  const strategy = strategyOf(options);
  const passes = stagedPasses(options, strategy, false);
  if (!strategy.direct) return passes;
  const beforeBound = passes.filter(({ name }) => name === 'liveness' || name === 'split' || name === 'spill');
  return passes.map((pass) =>
    AFTER_SSA.includes(pass.name) ? unseenOnDirectRoute(pass, beforeBound, options.bound === true) : pass,
  );
}
