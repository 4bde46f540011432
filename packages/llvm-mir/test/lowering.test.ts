import { InstructionFlag, NONE, OperandFlag, registerName } from '@spillway/ir';
import { allocateMir, moduleOf, read } from './support.js';

const X64 = 'x86_64-pc-linux-gnu';
const I386 = 'i386-pc-linux-gnu';
const RV32 = 'riscv32-unknown-elf';

function lower(triple, body, options = undefined) {
  const module = read(moduleOf(triple, body, options));
  const { fn } = module.readFunction(0);
  const { target } = module;
  const find = (opcode) => {
    const instruction = [...fn.opcode].findIndex((id) => fn.opcodeNames[id] === opcode);
    const first = fn.operandStart[instruction];
    const operands = Array.from({ length: fn.operandStart[instruction + 1] - first }, (_, index) => ({
      size: target.classes[fn.valueClass[fn.operandValue[first + index]]]?.size,
      class: target.classes[fn.operandClass[first + index]].name,
      fixed: fn.operandFixed[first + index] === NONE ? null : registerName(target, fn.operandFixed[first + index]),
      tie: fn.operandTie[first + index] === NONE ? null : fn.operandTie[first + index] - first,
      memory: (fn.operandFlags[first + index] & OperandFlag.Memory) !== 0,
    }));
    return { operands, has: (flag) => (fn.instructionFlags[instruction] & flag) !== 0 };
  };
  const reserved = target.banks[0].registers.filter((_, bit) => fn.reserved[0] & (1 << bit));
  return { fn, find, reserved };
}

test('ties only what the opcode ties, and drops a class that the operand does not need', () => {
  const { find } = lower(
    X64,
    `bb.0:
     %0:gr32_abcd = MOV32ri 1
     %1:gr32 = MOV32ri 2
     %0 = IMUL32rri %0, 5, implicit-def dead $eflags
     %0 = SUB32rr %0, %1, implicit-def dead $eflags
     %0 = FUTURE32rr %0, %1
     RET 0, %0`,
  );
  expect(find('IMUL32rri').operands).toMatchObject([{ tie: null, class: 'gr32' }, { memory: true }]);
  expect(find('SUB32rr').operands).toMatchObject([{ tie: 1, memory: true }, { tie: 0 }, { tie: null, memory: true }]);
  expect(find('FUTURE32rr').operands).toMatchObject([{ tie: 1, memory: false }, { tie: 0 }, { memory: false }]);
});

test('carries a 32-bit result at full width where its zero upper half may be read', () => {
  const body = (use) => `bb.0:
    liveins: $edi
    %0:gr32 = COPY $edi
    %0 = NOT32r %0
    undef %1.sub_32bit:gr64 = COPY %0
    ${use}
    RET 0`;
  expect(lower(X64, body('FAKE_USE %1')).find('NOT32r').operands[0]).toMatchObject({ size: 8, memory: false });
  expect(lower(X64, body('FAKE_USE %1.sub_32bit')).find('NOT32r').operands[0]).toMatchObject({ size: 4, memory: true });
});

test('a partial write keeps the rest, and says so to later passes', () => {
  const body = `bb.0:
    %0:gr32 = MOV32ri 256
    CMP32ri %0, 1, implicit-def $eflags
    %0.sub_8bit = SETCCr 4, implicit $eflags
    $eax = COPY %0
    RET 0, $eax`;
  expect(lower(I386, body).find('SETCCr').operands).toMatchObject([{ tie: 1 }, { tie: 0 }]);
  expect(allocateMir(moduleOf(I386, body))).toContain(
    '$al = SETCCr 4, implicit $eflags, implicit $eax, implicit-def $eax',
  );
});

test('both halves of a divided byte are one result, and a high byte keeps its partner free of REX', () => {
  const { find } = lower(
    X64,
    `bb.0:
     liveins: $ax, $cl
     %0:gr8 = COPY $cl
     DIV8r %0, implicit-def $al, implicit-def $ah, implicit-def dead $eflags, implicit $ax
     %1:gr32_norex = MOVZX32rr8_NOREX $ah
     RET 0, %1, $al`,
  );
  expect(find('DIV8r').operands.map(({ fixed }) => fixed)).toEqual([null, 'rax', 'rax']);
  expect(find('MOVZX32rr8_NOREX').operands).toMatchObject([{ class: 'gr32_norex' }, { fixed: 'rax' }]);
});

test('repeats constants, but nothing that reads a changing register or changing memory', () => {
  const header = 'fixedStack:\n  - { id: 0, size: 4, isImmutable: true }\n  - { id: 1, size: 4, isImmutable: false }\n';
  const flagsOf = (line) => {
    const { fn } = lower(RV32, `bb.0:\n%0:gpr = LUI 1\n%1:gpr = ${line}\nPseudoRET implicit %1`, { header });
    return fn.instructionFlags[2] & (InstructionFlag.Rematerializable | InstructionFlag.ConstantLoad);
  };
  const { Rematerializable, ConstantLoad } = InstructionFlag;
  expect(['COPY $x0', 'ADDI %0, 4', 'ADDI $x0, 4'].map(flagsOf)).toEqual(Array(3).fill(Rematerializable));
  expect(flagsOf('LW %fixed-stack.0, 0 :: (load (s32) from %fixed-stack.0)')).toBe(Rematerializable | ConstantLoad);
  expect(['COPY $x2', 'LW %fixed-stack.1, 0', 'LW %0, 0'].map(flagsOf)).toEqual([0, 0, 0]);
});

test('reserves frame and base pointers only where llc will need them', () => {
  const dynamic = 'stack:\n  - { id: 0, type: variable-sized, alignment: 1 }\n';
  const reservedWith = (options) => lower(I386, 'bb.0:\nRET 0', options).reserved;
  expect(reservedWith({})).toEqual([]);
  expect(reservedWith({ attributes: '"frame-pointer"="all"' })).toEqual(['ebp']);
  expect(reservedWith({ header: dynamic })).toEqual(['ebp']);
  expect(reservedWith({ header: `${dynamic}  - { id: 1, size: 4, alignment: 32 }\n` })).toEqual(['esi', 'ebp']);
});

test('an edge through a jump table can be split unless another block may share the table', () => {
  const header = "jumpTable:\n  kind: block-address\n  entries:\n    - id: 0\n      blocks: [ '%bb.2', '%bb.3' ]\n";
  const jump = 'successors: %bb.2, %bb.3\nPseudoBRIND $x0, 0';
  const ends = 'bb.2:\nPseudoRET\nbb.3:\nPseudoRET';
  expect([...lower(RV32, `bb.0:\n${jump}\n${ends}`, { header }).fn.edgeUnsplittable]).toEqual([0, 0]);
  expect([...lower(RV32, `bb.0:\n${jump}\nbb.1:\n${jump}\n${ends}`, { header }).fn.edgeUnsplittable]).toEqual([
    1, 1, 1, 1,
  ]);
});

test('a physical register may live across blocks', () => {
  const output = allocateMir(
    moduleOf(
      X64,
      `bb.0:
       liveins: $edi
       $eax = COPY $edi
       bb.1:
       liveins: $eax
       RET 0, $eax`,
    ),
  );
  expect(output).toMatch(/\$eax = COPY killed renamable \$edi[^]*RET 0, killed \$eax/);
});

test('variables that share a stack object are written so that llc can read them', () => {
  const fields =
    "debug-info-variable: '!5!6', debug-info-expression: '!DIExpression()!DIExpression()', debug-info-location: '!7!8'";
  const body = 'bb.0:\nDBG_VALUE 1, $noreg, !4, !DIExpression(), debug-location !7\nSW $x0, %stack.0, 0\nPseudoRET';
  const output = allocateMir(moduleOf(RV32, body, { header: `stack:\n  - { id: 0, size: 4, ${fields} }\n` }));
  expect(output).toContain(
    "debug-info-variable: '!5', debug-info-expression: '!DIExpression()', debug-info-location: '!7'",
  );
  expect(output).toContain('DBG_VALUE %stack.0, 0, !6, !DIExpression(), debug-location !8');
});

test('a move into a tied register merges with the addition, unless its flags are read', () => {
  const bodyWith = (flags) => `bb.0:
    liveins: $edi
    %0:gr32 = COPY $edi
    %1:gr32 = COPY %0
    %1 = ADD32ri %1, 4, implicit-def ${flags}
    RET 0, %0, %1${flags === '$eflags' ? ', implicit $eflags' : ''}`;
  expect(allocateMir(moduleOf(X64, bodyWith('dead $eflags')))).toMatch(/= LEA64_32r renamable \$rdi, 1, \$noreg, 4/);
  expect(allocateMir(moduleOf(X64, bodyWith('$eflags')))).toMatch(/= COPY[^]*= ADD32ri/);
});
