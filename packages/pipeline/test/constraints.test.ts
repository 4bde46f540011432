import {
  allocatedBlocks,
  editFunction,
  FunctionBuilder,
  layOutSlots,
  NONE,
  parseSir,
  printAllocation,
} from '@spillway/ir';
import { findTarget } from '@spillway/target-descriptions';
import { allocate } from '../src/index.js';

const target = findTarget('x86-64');
const parse = (body) => parseSir(`sir 1\ntarget x86-64\nfunction f {\nentry:\n${body}\n}`, target).functions[0];
const list = (count, item) => Array.from({ length: count }, (_, index) => item(index)).join(', ');

describe.each(['jit', 'balanced'])('with %s', (preset) => {
  function run(body) {
    const fn = typeof body === 'string' ? parse(body) : body;
    const { allocation } = allocate(fn, target, { preset });
    const steps = allocatedBlocks(fn, target, allocation).flatMap((block) => block.steps);
    const stepOf = (opcode) =>
      steps.find((step) => step.kind === 'instruction' && fn.opcodeNames[fn.opcode[step.instruction]] === opcode);
    return { allocation, stepOf, listing: printAllocation(fn, target, allocation) };
  }

  test('a stack map has each live reference, and nothing else', () => {
    const { stepOf, listing } = run(`%live:gr64:reference, %dead:gr64:reference, %number:gr64 = new
      %result:gr64:reference[fixed rax] = call %dead !safepoint !calls(sysv)
      use %live, %number, %result`);
    expect(stepOf('call').stackMap.references.map(({ value }) => value)).toEqual([0]);
    expect(listing).toMatch(/stack map: %live in (rbx|rbp|r1\d|slot\d)\n/);
  });

  test('a reference that is in a register and in its slot is listed in both', () => {
    const { stepOf } = run(`%p:gr64:reference = arguments
      %q:gr64:reference[fixed-slot in0] = more
      use %q
      poll !safepoint
      use %q
      call !clobbers(${target.banks[0].registers})
      use %q`);
    expect(stepOf('poll').stackMap.references).toEqual([
      { value: 1, locations: [expect.any(Number), expect.any(Number)] },
    ]);
  });

  test('state for deoptimisation outlasts a call, and costs nothing while it fits', () => {
    const { allocation, stepOf } = run(`%a:gr64, %b:gr64 = f
      %c:gr64 = li !rematerializable
      %a[tied 1] = add %a, %b[late, memory], %c[late, memory]
      guard %a, %b[late, memory], %c[late, memory]`);
    expect(allocation.edits).toEqual([]);
    expect(stepOf('add').names[3]).toBe('home1');
    const many = run(`${list(12, (at) => `%v${at}:gr64`)} = f
      %r:gr64[fixed rax] = call ${list(12, (at) => `%v${at}[late, memory]`)} !calls(sysv)`);
    expect(
      many
        .stepOf('call')
        .names.slice(1)
        .filter((name) => !/^(slot|rbx|rbp|r1[2-5])/.test(name)),
    ).toEqual([]);
  });

  test('a late use in a register is not overwritten by a result or a clobber', () => {
    const { names } = run('%a:gr64[fixed rax] = f\n%r:gr64[fixed rax] = call %a[late] !calls(sysv)').stepOf('call');
    expect(names[1]).toMatch(/^(rbx|rbp|r1[2-5])$/);
  });

  test('arguments come and go in their own slots, and an incoming one needs no other', () => {
    const { allocation, stepOf } = run(`%a:gr64[fixed-slot in0] = arguments
      call %a[fixed-slot out0], %a[stack] !clobbers(${target.banks[0].registers})
      use %a`);
    const nameOf = (name) => allocation.slots[Number(name.slice(4))].fixed;
    expect([...stepOf('arguments').names, ...stepOf('call').names].map(nameOf)).toEqual(['in0', 'out0', undefined]);
    expect(layOutSlots(allocation)).toMatchObject({ offsets: [NONE, NONE, 0], size: 8 });
  });

  test('an operand can name a reserved register, and a hint is taken', () => {
    const { allocation, stepOf } = run('%a:gr64[hint r9] = load undef[fixed rsp]\n%b:gr64 = f\nuse %a, %b[hint r11]');
    expect([...stepOf('load').names, ...stepOf('use').names]).toEqual(['r9', 'rsp', 'r9', 'r11']);
    expect(allocation.edits).toEqual([]);
  });

  test('an instruction can define more values in memory than there are registers', () => {
    const { stepOf } = run(`${list(40, (at) => `%v${at}:gr64[memory]`)} = f !many-memory-operands
      use ${list(40, (at) => `%v${at}[memory]`)} !many-memory-operands`);
    expect(new Set(stepOf('f').names).size).toBe(40);
  });

  test('a loop can be entered from a second entry', () => {
    const builder = new FunctionBuilder(target, 'f');
    const counter = builder.value('gr64');
    const [start, resume, loop] = [builder.entry('start'), builder.entry('resume'), builder.block('loop')];
    start.emit('arguments', [{ def: counter, fixed: 'rdi' }]);
    resume.emit('state', [{ def: counter, fixedSlot: 'local0' }]);
    loop.emit('step', [{ def: counter, tied: 1 }, { use: counter }]);
    for (const from of [start, resume, loop]) from.edge(loop);
    const fn = builder.build();
    const [root, , resumed] = allocatedBlocks(fn, target, run(fn).allocation);
    expect(root).toEqual({
      block: 0,
      steps: [],
      edges: [
        { target: 1, edits: [] },
        { target: 2, edits: [] },
      ],
    });
    expect(resumed.steps.map(({ kind }) => kind)).toContain('reload');
  });

  test('a pass can add safepoints without text', () => {
    const polled = editFunction(parse('%p:gr64:reference = new\n-> next\nnext:\nuse %p'), target, ({ blocks }) => {
      blocks[1].instructions.unshift({ opcode: 'poll', operands: [], options: { safepoint: true } });
    });
    expect(run(polled).stepOf('poll').stackMap.references).toHaveLength(1);
  });
});

test.each([
  ['%x:gr64 = copy %p', '%x and %p must be references of one size, or neither'],
  ['%x:gr64:reference = copy undef[class gr64]', 'must be references of one size'],
  ['%x:gr64:reference = load !rematerializable !constant-load', 'no stack map would list its home'],
  ['%x:gr64 = li !rematerializable !safepoint', 'cannot be a safepoint'],
  ['%x:gr64[late] = f', 'only the use of a value can be late'],
  ['%x:gr64[tied 1] = f %n[late]', 'a late use cannot be tied'],
  ['call %n[late, fixed rdi] !calls(sysv)', 'no assignment of gpr registers'],
  ['%x:gr64[stack] = br !terminator', "a terminator's result cannot be on the stack"],
  ['%x:gr64[stack, tied 1] = f %n', 'must be on the stack in the same way'],
  ['call %n[fixed-slot a], %p[fixed-slot a]', 'operand 0 needs the same fixed slot'],
  ['use %n[fixed rsp]', 'only an undefined use can name a reserved register'],
  ['use %n[hint xmm0]', 'its hint is not in bank gpr'],
  ['go !terminator !entries', 'alone in the first block'],
])('%s is refused', (line, message) => expect(() => parse(`%p:gr64:reference, %n:gr64 = f\n${line}`)).toThrow(message));
