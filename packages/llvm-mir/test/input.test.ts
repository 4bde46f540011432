import { InputError } from '@spillway/ir';
import { allocate } from '@spillway/pipeline';
import { findTarget } from '@spillway/target-descriptions';
import fc from 'fast-check';
import { defineExpressions, numberExpressions, referToExpressions } from '../src/debug/expressions.js';
import { readMirFunction } from '../src/index.js';
import { allocateMir, moduleOf, read } from './support.js';

const CLEAN = moduleOf(
  'x86_64-pc-linux-gnu',
  `bb.0 (%ir-block.0):
   successors: %bb.1(0x80000000)
   liveins: $edi
   %0:gr32 = COPY $edi
   DBG_VALUE %0, $noreg, !1, !DIExpression(), debug-location !2
   bb.1:
   successors: %bb.1(0x70000000), %bb.2(0x10000000)
   CALL64pcrel32 @g, csr_64, implicit $rsp, implicit-def $rsp
   %0:gr32 = nsw DEC32r %0, implicit-def $eflags, debug-location !2
   MOV8mr %stack.0, 1, $noreg, 0, $noreg, %0.sub_8bit :: (store (s8) into %stack.0)
   JCC_1 %bb.1, 5, implicit $eflags
   bb.2:
   $eax = COPY %0
   RET 0, killed $eax`,
  { header: 'noVRegs: false\nregisters:\n  - { id: 0, class: gr32 }\nstack:\n  - { id: 0, size: 4, alignment: 4 }\n' },
);

test.each([
  ['CRLF', CLEAN.replaceAll('\n', '\r\n')],
  ['trailing blanks', CLEAN.replaceAll('\n', ' \t\n')],
  ['blank lines', CLEAN.replaceAll('\n', '\n\n')],
  ['no final newline', CLEAN.trimEnd()],
  [
    'comments',
    `# saved\n${CLEAN.replace('stack:', '# why\nstack:').replace(/(RET.*|%stack.0\)|\$edi)$/gm, '$1 ; a, %9')}`,
  ],
  ['tabs', CLEAN.replace(/^ {4}(?=[%A-Z$])(?!ret)/gm, '\t')],
  ['upper-case registers', CLEAN.replace(/\$(edi|eax)/g, (name) => name.toUpperCase())],
])('%s makes no difference', (_, text) => {
  expect(allocateMir(text)).toBe(allocateMir(CLEAN));
});

test('names are only names', () => {
  const rename = (ir, yaml) => CLEAN.replace('@f(', `@${ir}(`).replace('name: f', `name: ${yaml}`);
  expect(read(rename('__proto__', '__proto__')).functionName(0)).toBe('__proto__');
  expect(read(rename('"\\01gr\\C3\\BC\\C3\\9F"', '"\\x01grüß"')).functionName(0)).toBe('\x01grüß');
});

test('a function can be read apart from its module', () => {
  const module = read(CLEAN);
  const { fn, write } = readMirFunction(structuredClone(module.functionText(0)), module.target);
  expect(module.header + write(allocate(fn, module.target).allocation)).toBe(allocateMir(CLEAN));
});

test.each([
  ['', /in.mir:1:1: the file is empty/],
  ['; ModuleID = "a"\ndefine void @f() {', /LLVM IR, not MIR.*stop-after=machine-scheduler/],
  ['int main(void) {\n}', /this is C, not MIR/],
  [CLEAN.slice(0, -40), /cut short/],
  [CLEAN.slice(0, CLEAN.indexOf('---\nname')), /cut short: "f"/],
  [CLEAN.replace('x86_64', 'sparcv9'), /in.mir:2:\d+: no target serves sparcv9/],
  [CLEAN.replace('noVRegs: false', 'noVRegs: true'), /in.mir:12:1: registers are already allocated/],
  [CLEAN.replace('noVRegs: false', 'isSSA: true'), /another stage/],
  [CLEAN.replace('noVRegs: false', 'hasEHCatchret: false'), /older LLVM/],
  [CLEAN.replace('class: gr32', 'class: shiny'), /in.mir:14:21: register class "shiny"/],
  [CLEAN.replace('class: gr32', 'class: vk16pair'), /pairs of AVX-512 masks are not supported/],
  [CLEAN.replace('class: gr32', 'class: tile'), /AMX tiles are not supported/],
  [moduleOf('riscv32', 'bb.0:\n%0:vrm2 = IMPLICIT_DEF'), /RISC-V vectors are not supported/],
  [CLEAN.replace('bb.2:', 'bb.2 (landing-pad):'), /landing pads.*-fno-exceptions/],
  [CLEAN.replace('CALL64pcrel32', 'INLINEASM_BR'), /asm goto/],
  [CLEAN.replace('JCC_1 %bb.1', 'JCC_1 %bb.7'), /bb.7, which does not exist/],
  [CLEAN.replace('COPY %0', 'COPY %99999999999'), /too large/],
])('refusal %#', (text, message) => {
  expect(() => allocateMir(text)).toThrow(InputError);
  expect(() => allocateMir(text)).toThrow(message);
});

test('a target that contradicts the module is refused', () => {
  expect(() => read(CLEAN, findTarget('i386'))).toThrow(/target i386 contradicts the module.*use x86-64/);
  const embedded = moduleOf('riscv32-unknown-elf', 'bb.0:\nPseudoRET', { abi: 'ilp32e' });
  expect(read(embedded).target.name).toBe('rv32e');
  expect(() => read(embedded, findTarget('rv32i'))).toThrow(/ABI ilp32e/);
});

test('damaged input is allocated or refused with a place', () => {
  const tokens = CLEAN.match(/[\w$%.-]+|[^]/g);
  const place = fc.nat(tokens.length - 1);
  const replacement = fc.oneof(
    fc.constantFrom('', 'undef ', 'dead ', '$ah', '%1', '"', '('),
    fc.constantFrom(...tokens),
  );
  fc.assert(
    fc.property(fc.array(fc.tuple(place, replacement), { minLength: 1, maxLength: 3 }), (changes) => {
      const damaged = new Map(changes);
      try {
        allocateMir(tokens.map((token, index) => damaged.get(index) ?? token).join(''));
      } catch (error) {
        if (!(error instanceof InputError)) throw error;
        expect(error.message).toMatch(/^in\.mir:\d+:\d+: |function "?\w+/);
      }
    }),
    { seed: 1, numRuns: Number(process.env.FUZZ_RUNS ?? 1500) },
  );
});

test('debug expressions are defined once in the IR, and referred to by number', () => {
  const numbers = numberExpressions('!DIExpression() !DIExpression(DW_OP_LLVM_arg, 0) !DIExpression()');
  expect(defineExpressions(numbers, '  ').split('\n')).toEqual([
    '  !900000000 = !DIExpression()',
    '  !900000001 = !DIExpression(DW_OP_LLVM_arg, 0)',
    '  !900000002 = !DIExpression(DW_OP_deref)',
    '',
  ]);
  expect(referToExpressions('!DIExpression(DW_OP_deref), !DIExpression(DW_OP_neg)', numbers)).toBe(
    '!900000002, !DIExpression(DW_OP_neg)',
  );
});
