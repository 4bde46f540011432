/** A client of version 0.1.0. It must keep working, so it is never brought up to date. */
import { checkAllocation } from '@spillway/checker';
import {
  allocatedBlocks,
  bankOfRegister,
  FunctionBuilder,
  layOutSlots,
  maskOfRegister,
  MAX_BANK_SIZE,
  registerName,
  registersToSave,
} from '@spillway/ir';
import { analyzeControlFlow } from '@spillway/liveness';
import { allocate, initialState, passesFor, resultOf, runPass } from '@spillway/pipeline';
import { buildSpillModel, finishSpilling, placeByAuction } from '@spillway/spill-code';
import { constructSsa } from '@spillway/ssa';
import { colorByTreeScan } from '@spillway/tree-scan-color';

/** The sum of `count` loads, with a call in between. */
export function sumAcrossCall(target, count) {
  const builder = new FunctionBuilder(target, 'sum');
  const block = builder.block('entry');
  const [total, ...values] = Array.from({ length: count + 1 }, () => builder.value('gpr'));
  values.forEach((def, index) => block.emit('load', [{ def }], { data: index + 1 }));
  block.emit('call', [], { calls: target.conventions[0].name });
  block.emit('load', [{ def: total }], { rematerializable: true, data: 0 });
  for (const use of values) block.emit('add', [{ def: total }, { use: total }, { use }]);
  block.emit('ret', [{ use: total, fixed: 'x10' }], { terminator: true });
  return builder.build();
}

export const WAYS = {
  'one call': (fn, target) =>
    allocate(fn, target, { preset: 'jit', spiller: 'greedy', disable: ['folding'] }).allocation,
  'pass by pass': (fn, target) =>
    resultOf(passesFor({ bound: true }).reduce((state, pass) => runPass(pass, state), initialState(fn, target)))
      .allocation,
  'package by package': (fn, target) => {
    const flow = analyzeControlFlow(fn);
    const model = buildSpillModel(constructSsa(fn, flow), target, { flow });
    const allocation = colorByTreeScan(finishSpilling(model, placeByAuction(model)), { rounds: 2 });
    checkAllocation(fn, target, allocation);
    return allocation;
  },
};

/** Runs the allocated code, reading registers by the released numbering and masks. */
export function execute(fn, target, allocation) {
  const registers = new Map();
  const frame = new Map();
  const { offsets } = layOutSlots(allocation);
  const name = (register) => target.banks[Math.floor(register / MAX_BANK_SIZE)].registers[register % MAX_BANK_SIZE];
  for (const step of allocatedBlocks(fn, target, allocation)[0].steps) {
    if (step.kind === 'store') frame.set(offsets[step.to], registers.get(name(step.from)));
    else if (step.kind === 'reload') registers.set(name(step.to), frame.get(offsets[step.from]));
    else if (step.kind === 'move') registers.set(name(step.to), registers.get(name(step.from)));
    else if (step.kind === 'rematerialize') registers.set(name(step.to), fn.data[step.instruction]);
    else {
      const [result, ...inputs] = step.names;
      const opcode = fn.opcodeNames[fn.opcode[step.instruction]];
      if (opcode === 'load') registers.set(result, fn.data[step.instruction]);
      if (opcode === 'add') registers.set(result, registers.get(inputs[0]) + registers.get(inputs[1]));
      for (let register = 0; opcode === 'call' && register < MAX_BANK_SIZE; register++) {
        if (target.conventions[0].clobbers[bankOfRegister(register)] & maskOfRegister(register))
          registers.delete(name(register));
      }
    }
  }
  const saved = registersToSave(fn, target, allocation).map((register) => registerName(target, register));
  return { result: registers.get('x10'), saved };
}
