import { llvmTool, run } from '@spillway/bench/toolchain';
import { InstructionFate, OperandFlag, registerAt, registerLocation, slotLocation } from '@spillway/ir';
import { findTarget } from '@spillway/target-descriptions';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describeWithToolchain } from '../../../tools/bench/test/with-toolchain.js';
import { read, scratchFolders } from './support.js';

/** The operands of each register form. `g` is an integer as wide as the opcode's first number, `v` a vector. */
const FORMS = [
  [/^(ADD|ADC|SUB|SBB|AND|OR|XOR|IMUL|BSF|BSR)\d+rr(_DB)?$/, 'g0 = g0, g1'],
  [/^CMOV/, 'g0 = g0, g1, 4'],
  [/^(IMUL\d+rri|RORX)/, 'g0 = g1, 3'],
  [/^(I?MUL|I?DIV|CALL|JMP)\d+r$/, 'g1'],
  [/^(CMP|TEST)\d+rr/, 'g1, g2'],
  [/^(CMP|TEST)\d+ri/, 'g1, 3'],
  [/^MOV[SZ]X\d+rr(\d+)/, 'g0 = gr$1:1'],
  [/^(MOV32rr|POPCNT|.ZCNT|BLS)/, 'g0 = g1'],
  [/^(SH[LR]X|SARX|BZHI|ANDN\d)/, 'g0 = g1, g2'],
  [/^MULX/, 'g0, g3 = g1'],
  [/^SH[LR]D\d+rri/, 'g0 = g0, g1, 3'],
  [/^SH[LR]D/, 'g0 = g0, g1'],
  [/^MOV\d+ri/, 'g0 = 3'],
  [/^MOV32r0/, 'g0 = '],
  [/^SETCC/, 'gr8:0 = 4'],
  [/^[A-Z]+\d+ri/, 'g0 = g0, 3'],
  [/^[A-Z]+\d+r(CL)?$/, 'g0 = g0'],
  [/MOV(PDI|SS)2DI|CVTTS.2SIrr/, 'gr32:0 = v1'],
  [/MOV(PQI|SD)to64|CVTTS.2SI64/, 'gr64:0 = v1'],
  [/MOVDI2|CVTSI2/, 'v0 = gr32:1'],
  [/MOV64to|CVTSI64/, 'v0 = gr64:1'],
  [/PINSRW/, 'v0 = v0, gr32:1, 3'],
  [/COMI/, 'v1, v2'],
  [/^CVT/, 'v0 = v1'],
  [/PSHUF.*ri/, 'v0 = v1, 3'],
  [/rri$/, 'v0 = v0, v1, 3'],
  [/rr$/, 'v0 = v0, v1'],
];
const POINTER_SIZES = { byte: 1, word: 2, dword: 4, qword: 8, xmmword: 16, ymmword: 32 };

function expand(pattern) {
  const group = /\(([^()]*)\)/.exec(pattern);
  return group ? group[1].split('|').flatMap((choice) => expand(pattern.replace(group[0], choice))) : [pattern];
}

/** The parser wants an opcode's implicit operands and accepts more, so each instruction gets all that any needs. */
function implicitOperands(opcode, is64) {
  const accumulators = ['al', 'ah', 'ax', 'dx', 'eax', 'edx', ...(is64 ? ['rax', 'rdx'] : [])];
  const uses = [...accumulators, 'cl', 'eflags', 'mxcsr', 'ssp', is64 ? 'rsp' : 'esp'];
  const defs = ['eflags', ...(/^I?(MUL|DIV)\d+r$/.test(opcode) ? accumulators : [])];
  return [...defs.map((name) => `implicit-def dead $${name}`), ...uses.map((name) => `implicit undef $${name}`)];
}

function functionFor(name, opcode, rule, is64) {
  const [pattern, template] = FORMS.find(([own]) => own.test(opcode));
  let form = template.replace('$1', pattern.exec(opcode)[1]);
  if (opcode.startsWith('TEST') && rule.operands.length === 2) form = 'g1, g1';
  if (opcode.startsWith('V')) form = form.replace('= v0', '= v2');
  const classes = new Map();
  form = form.replace(/(g|v|gr\d+:)(\d)/g, (_, kind, id) => {
    const integer = kind === 'g' ? `gr${/\d+/.exec(opcode)}` : kind.slice(0, -1);
    classes.set(id, kind !== 'v' ? integer : /Yr/.test(opcode) ? 'vr256' : 'vr128');
    return `%${id}`;
  });
  const [operands, results] = form.split(' = ').reverse();
  const isWidened = opcode === 'MOV32r0' && rule.size === 8;
  if (isWidened) classes.set('0', 'gr64');
  const line = `${opcode} ${[operands, ...implicitOperands(opcode, is64)].filter(Boolean).join(', ')}`;
  const lines = [
    ...[...classes].map(([id, registerClass]) => `%${id}:${registerClass} = IMPLICIT_DEF`),
    results ? `${isWidened ? 'undef %0.sub_32bit' : results} = ${line}` : line,
    ...(results ? ['FAKE_USE %0'] : []),
  ];
  return `---\nname: ${name}\ntracksRegLiveness: true\nbody: |\n  bb.0:\n${lines.map((own) => `    ${own}\n`).join('')}...\n`;
}

/** Puts the rule's operand in a slot, and each other value in a register of its own. */
function allocationFor(fn, target, opcode, rule) {
  const instruction = [...fn.opcode].findIndex((id) => fn.opcodeNames[id] === opcode);
  const folded = fn.operandValue[fn.operandStart[instruction] + rule.operands[0]];
  expect([opcode, fn.operandFlags[fn.operandStart[instruction] + rule.operands[0]] & OperandFlag.Memory]).toEqual([
    opcode,
    OperandFlag.Memory,
  ]);
  const result = fn.operandStart[instruction];
  const tie = fn.operandTie[result];
  const home = (value) => (tie >= 0 && value === fn.operandValue[result] ? fn.operandValue[tie] : value);
  const operandLocations = fn.operandValue.map((value, operand) => {
    if (fn.operandFixed[operand] >= 0) return registerLocation(fn.operandFixed[operand]);
    const { bank } = target.classes[fn.operandClass[operand]];
    return home(value) === home(folded) ? slotLocation(0) : registerLocation(registerAt(bank, 3 + home(value)));
  });
  const instructionFates = Uint8Array.from(fn.opcode, (_, own) => {
    const isOnFolded = own > 0 && home(fn.operandValue[fn.operandStart[own]]) === home(folded);
    return own !== instruction && isOnFolded ? InstructionFate.Removed : InstructionFate.Kept;
  });
  const slots = [target.classes[fn.valueClass[folded]]];
  return { operandLocations, instructionFates, slots, edits: [], editStart: new Int32Array(fn.instructionCount + 2) };
}

describeWithToolchain('fold rules', () => {
  const newFolder = scratchFolders();

  test.each([
    ['x86-64', 'x86_64-linux', (opcode) => !/^(CALL|JMP)32/.test(opcode)],
    ['i386', 'i386-linux', (opcode) => /^(CALL|JMP)32/.test(opcode)],
  ])(
    'pass the verifier on %s, and access as many bytes as they say',
    async (name, triple, isEncodable) => {
      const target = findTarget(name);
      const cases = target.llvm.folds
        .flatMap((rule) => expand(rule.match).map((opcode) => ({ rule, opcode })))
        .filter(({ opcode }) => isEncodable(opcode));
      const input = cases.map(({ opcode, rule }, index) => functionFor(`f${index}`, opcode, rule, name === 'x86-64'));
      const module = read(input.join(''), target);
      const outputs = cases.map(({ opcode, rule }, index) => {
        const { fn, write } = module.readFunction(index);
        return write(allocationFor(fn, target, opcode, rule));
      });
      const file = join(newFolder(), 'folds.mir');
      writeFileSync(file, outputs.join(''));
      const assembly = await run(llvmTool('llc'), [
        ...[file, `-mtriple=${triple}`, '-mattr=+avx2,+bmi,+bmi2,+lzcnt,+popcnt', '-O0', '-o', '-'],
        ...['-start-before=prologepilog', '-verify-machineinstrs', '-x86-asm-syntax=intel'],
      ]);
      const accessed = assembly
        .split(/^f\d+:/m)
        .slice(1)
        .map((code, index) => [cases[index].opcode, POINTER_SIZES[/(\w+) ptr/.exec(code)?.[1]]]);
      expect(accessed).toEqual(outputs.map((text, index) => [cases[index].opcode, /\(s(\d+)\)/.exec(text)[1] / 8]));
    },
    120_000,
  );
});
