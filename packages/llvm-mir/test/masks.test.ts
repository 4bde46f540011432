import { llvmTool } from '@spillway/bench/toolchain';
import { builtinTargets } from '@spillway/target-descriptions';
import { spawnSync } from 'node:child_process';
import { describeWithToolchain } from '../../../tools/bench/test/with-toolchain.js';
import { moduleOf, read } from './support.js';

const TRIPLES = [
  [/^rv32/, 'riscv32'],
  [/^rv64/, 'riscv64'],
  [/^i386/, 'i386'],
  [/^x86-64/, 'x86_64'],
  [/^aarch64/, 'aarch64'],
];
const cases = builtinTargets.flatMap((target) =>
  TRIPLES.filter(([name]) => name.test(target.name)).map(([, triple]) => ({ target, triple })),
);

function expand(pattern) {
  const group = /\(([^()]*)\)(\?)?/.exec(pattern);
  if (!group) return pattern.split('|');
  const choices = [...group[1].split('|'), ...(group[2] ? [''] : [])];
  return choices.flatMap((choice) => expand(pattern.replace(group[0], choice)));
}

/** The names that each mask preserves, as llc lists them in a dump. */
function askLlc(triple, masks) {
  const input = `---\nname: f\nbody: |\n  bb.0:\n${masks.map((mask) => `    FAKE_USE ${mask}\n`).join('')}...\n`;
  const dump = ['-run-pass=machineverifier', '-print-after-all', '-print-regmask-num-regs=-1'];
  const { stderr } = spawnSync(llvmTool('llc'), ['-x=mir', `-mtriple=${triple}`, ...dump], { input, encoding: 'utf8' });
  return Array.from(stderr.matchAll(/<regmask([^>]*)>/g), ([, list]) => new Set(list.match(/(?<=\$)\w+/g)));
}

test.each([
  ['CustomRegMask($ecx,$rcx,$rdx,$xmm3,$xmm4,$ymm4)', 'vr128', ['rcx', 'rdx', 'xmm3', 'xmm4']],
  ['CustomRegMask($ecx,$rcx,$esi,$xmm3,$xmm4,$ymm4)', 'vr256', ['rcx', 'xmm4']],
  ['csr_64_swifttail', 'vr128', ['rbx', 'rbp', 'r15', 'r12']],
  ['csr_unheard_of', 'vr128', []],
])('%s keeps these beside a value of class %s: %j', (mask, vectorClass, kept) => {
  const body = `bb.0:
    %0:${vectorClass} = IMPLICIT_DEF
    %1:gr64 = IMPLICIT_DEF
    CALL64pcrel32 @g, ${mask}
    FAKE_USE %0, %1`;
  const module = read(moduleOf('x86_64-linux', body));
  const [destroyed] = module.readFunction(0).fn.clobberSets;
  const survivors = module.target.banks.flatMap(({ registers, allocatable }, bank) =>
    registers.filter((_, bit) => allocatable & ~destroyed[bank] & (1 << bit)),
  );
  expect(survivors).toEqual(kept);
});

describeWithToolchain('named register masks', () => {
  test.each(cases)("what $target.name keeps across a call, LLVM's mask keeps too", ({ target, triple }) => {
    const masks = target.llvm.masks.flatMap((mask) => expand(mask.match).map((name) => ({ ...mask, name })));
    const preserved = askLlc(
      triple,
      masks.map(({ name }) => name),
    );
    expect(preserved.length).toBeGreaterThanOrEqual(masks.length);
    const wronglyKept = masks.flatMap((mask, index) => {
      const { clobbers } = target.conventions.find(({ name }) => name === mask.convention);
      return target.classes.flatMap(({ bank, members, size, part }) => {
        const { name, registers, parts, allocatable } = target.banks[bank];
        if (name === mask.bank && size > mask.preservedBytes) return [];
        const names = parts.find((own) => own.name === part)?.names ?? registers;
        const kept = names.filter((_, bit) => members & allocatable & ~clobbers[bank] & (1 << bit));
        return kept.filter((own) => !preserved[index].has(own)).map((own) => `${own} in ${mask.name}`);
      });
    });
    expect(wronglyKept).toEqual([]);
  });
});
