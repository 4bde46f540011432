import type { BankInfo, ClassInfo, Convention, RegisterMask, RegisterPart, Target } from '@spillway/ir';
import { countBits } from '@spillway/ir/internal';
import { Random, times } from './random.js';

const PURPOSE = 1;

function randomParts(random: Random, registers: readonly string[]): RegisterPart[] {
  if (random.chance(0.6)) return [];
  const part = (name: string, offset: number, size: number, share: number): RegisterPart => ({
    name,
    offset,
    size,
    names: registers.map((register) => (random.chance(share) ? `${register}_${name}` : null)),
  });
  return [part('low', 0, 1, random.pick([0.6, 1])), part('high', 1, 1, 0.5), part('half', 0, 2, 1)];
}

function randomBank(random: Random, name: string): BankInfo {
  const count = random.pick([2, 2, 3, 3, 4, 4, 5, 6, 8, 16, 32]);
  const registers = times(count, (bit) => `${name}${bit}`);
  const all = -1 >>> (32 - count);
  const kept = random.subset(all, random.pick([0.7, 1]));
  const allocatable = countBits(kept) >= 2 ? kept : all | 0;
  return { name, registers, allocatable, parts: randomParts(random, registers), canSwap: random.chance(0.4) };
}

/** The whole bank, then classes that are narrower, nested in an earlier one, disjoint from it, or cut across it. */
function randomClasses(random: Random, { name, registers, allocatable }: BankInfo, bank: number): ClassInfo[] {
  const all = (-1 >>> (32 - registers.length)) | 0;
  const widest = random.pick([4, 8, 16]);
  const classes: ClassInfo[] = [{ name, bank, members: all, size: widest, alignment: widest }];
  for (let left = random.below(5); left > 0; left--) {
    const other = random.pick(classes).members;
    const members: RegisterMask = random.pick([all, random.subset(other, 0.6), all & ~other, random.subset(all, 0.5)]);
    const size = random.pick([widest, widest, widest / 2, widest / 4]);
    const alignment = random.pick([size, size, 1]);
    if (members & allocatable) classes.push({ name: `${name}_${classes.length}`, bank, members, size, alignment });
  }
  return classes;
}

function randomConvention(random: Random, banks: readonly BankInfo[], name: string): Convention {
  const calleeSaved = banks.map(({ allocatable }) => random.subset(allocatable, random.pick([0, 0.3, 0.6, 1])));
  return { name, calleeSaved, clobbers: banks.map(({ allocatable }, bank) => allocatable & ~calleeSaved[bank]) };
}

/** A machine of one to three banks, often with only two or three registers in each. */
export function randomTarget(seed: number): Target {
  const random = new Random(seed, PURPOSE);
  const banks = ['a', 'b', 'c'].slice(0, random.pick([1, 1, 2, 2, 3])).map((name) => randomBank(random, name));
  return {
    name: `random-${seed}`,
    banks,
    classes: banks.flatMap((info, bank) => randomClasses(random, info, bank)),
    conventions: times(random.between(1, 2), (index) => randomConvention(random, banks, `convention${index}`)),
    costs: {
      load: random.between(1, 5),
      store: random.between(1, 5),
      move: random.pick([0.5, 1, 2]),
      rematerialize: random.pick([0.5, 1, 3]),
    },
  };
}
