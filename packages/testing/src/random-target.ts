import {
  allocatableRegisters,
  registerSetOf,
  type Bank,
  type BankInfo,
  type ClassInfo,
  type Convention,
  type RegisterMask,
  type RegisterPart,
  type Target,
} from '@spillway/ir';
import { Random, times } from './random.js';

const PURPOSE = 1;
const SMALL_BANKS = [2, 2, 3, 3, 4, 4, 5, 6, 8, 16, 32];
const BANKS_FOR_WIDTHS = [4, 4, 5, 6, 7, 8, 8, 9, 12, 16, 32];
const LARGE_BANKS = [33, 40, 64, 65, 100, 256, 300];

/** What a target may have beyond the basics. Each is off unless asked for, so an allocator need not know it. */
export interface RandomTargetOptions {
  /** Classes of 2 and 4 units. */
  readonly widths?: boolean;
  /** A bank of more than 32 registers. */
  readonly largeBanks?: boolean;
}

/** The first mask of some bits of a bank, and the further ones if the bank needs any. */
function masksOf(bits: readonly number[], count: number): [RegisterMask, RegisterMask[] | undefined] {
  const words = times(Math.ceil(count / 32), () => 0);
  for (const bit of bits) words[bit >> 5] |= 1 << bit;
  return [words[0], words.length > 1 ? words.slice(1) : undefined];
}

function placesIn(bits: readonly number[], units: number): number[] {
  return bits.filter((bit, index) => bit % units === 0 && bits[index + units - 1] === bit + units - 1);
}

class BankMaker {
  private readonly all: number[];
  private readonly allocatable: number[];
  private readonly registers: string[];
  private readonly unitSize: number;
  private readonly widths: number[];

  constructor(
    private readonly random: Random,
    private readonly name: string,
    count: number,
    hasWidths: boolean,
  ) {
    this.all = times(count, (bit) => bit);
    this.registers = this.all.map((bit) => `${name}${bit}`);
    // Only a bank that is mostly reserved runs short when it is large.
    const kept = random.some(this.all, random.pick(count > 32 ? [4 / count, 8 / count, 0.7, 1] : [0.7, 1]));
    const blocks =
      hasWidths && count > 32
        ? placesIn(this.all, 4)
            .slice(-1)
            .flatMap((bit) => times(4, (unit) => bit + unit))
        : [];
    this.allocatable =
      kept.length >= 2 ? this.all.filter((bit) => kept.includes(bit) || blocks.includes(bit)) : this.all;
    this.unitSize = random.pick([4, 8, 16]);
    this.widths = hasWidths ? random.pick([[2], [2], [2, 4], [2, 4], [4]]) : [];
  }

  info(): BankInfo {
    const { name, registers, random } = this;
    const [allocatable, moreAllocatable] = masksOf(this.allocatable, registers.length);
    const parts = [...this.narrowParts(), ...this.wideParts()];
    return {
      name,
      registers,
      allocatable,
      ...(moreAllocatable && { moreAllocatable }),
      parts,
      canSwap: random.chance(0.4),
    };
  }

  /** For each width the whole bank, then classes that are narrower, nested in an earlier one, disjoint from it, or cut across it. */
  classes(bank: Bank): ClassInfo[] {
    const { random, name } = this;
    const classes: ClassInfo[] = [];
    for (const units of [1, ...this.widths]) {
      const all = placesIn(this.all, units);
      const usable = placesIn(this.allocatable, units);
      const widest = units * this.unitSize;
      const earlier = [all];
      const add = (places: number[], size: number, alignment: number): void => {
        if (!places.some((bit) => usable.includes(bit))) return;
        const [members, moreMembers] = masksOf(places, this.all.length);
        const own = { ...(moreMembers && { moreMembers }), ...(units > 1 && { units }) };
        classes.push({
          name: classes.length > 0 ? `${name}_${classes.length}` : name,
          bank,
          members,
          ...own,
          size,
          alignment,
        });
        earlier.push(places);
      };
      add(all, widest, widest);
      for (let left = random.below(units === 1 ? 5 : 3); left > 0; left--) {
        const other = random.pick(earlier);
        const rest = all.filter((bit) => !other.includes(bit));
        const size = random.pick([widest, widest, widest / 2, widest / 4]);
        add(
          random.pick([all, random.some(other, 0.6), rest, random.some(all, 0.5)]),
          size,
          random.pick([size, size, 1]),
        );
      }
    }
    return classes;
  }

  private part(name: string, units: number, offset: number, size: number, share: number): RegisterPart {
    const places = this.random.some(placesIn(this.all, units), share);
    const names = this.registers.map((register, bit) => (places.includes(bit) ? `${register}_${name}` : null));
    return { name, offset, size, ...(units > 1 && { units }), names };
  }

  private narrowParts(): RegisterPart[] {
    if (this.random.chance(0.6)) return [];
    return [
      this.part('low', 1, 0, 1, this.random.pick([0.6, 1])),
      this.part('high', 1, 1, 1, 0.5),
      this.part('half', 1, 0, 2, 1),
    ];
  }

  private wideParts(): RegisterPart[] {
    return this.random
      .some(this.widths, 0.7)
      .flatMap((units) => [
        this.part(`wide${units}`, units, 0, units * this.unitSize, 1),
        this.part(`last${units}`, units, (units - 1) * this.unitSize, this.unitSize, this.random.pick([0.6, 1])),
      ]);
  }
}

function randomConvention(random: Random, banks: readonly BankInfo[], name: string): Convention {
  const allocatable = banks.map((_, bank) => allocatableRegisters({ banks }, bank));
  const saved = allocatable.flatMap((registers) => random.some(registers, random.pick([0, 0.3, 0.6, 1])));
  const lost = allocatable.flat().filter((register) => !saved.includes(register));
  return { name, calleeSaved: registerSetOf({ banks }, saved), clobbers: registerSetOf({ banks }, lost) };
}

/** A machine of one to three banks, often with only two or three registers in each. */
export function randomTarget(seed: number, { widths = false, largeBanks = false }: RandomTargetOptions = {}): Target {
  const random = new Random(seed, PURPOSE);
  const names = ['a', 'b', 'c'].slice(0, random.pick([1, 1, 2, 2, 3]));
  const [large, wide] = [random.pick(names), random.pick(names)];
  const makers = names.map((name) => {
    const hasWidths = widths && (name === wide || random.chance(0.5));
    const counts = largeBanks && name === large ? LARGE_BANKS : hasWidths ? BANKS_FOR_WIDTHS : SMALL_BANKS;
    return new BankMaker(random, name, random.pick(counts), hasWidths);
  });
  const banks = makers.map((maker) => maker.info());
  return {
    name: `random-${seed}`,
    banks,
    classes: makers.flatMap((maker, bank) => maker.classes(bank)),
    conventions: times(random.between(1, 2), (index) => randomConvention(random, banks, `convention${index}`)),
    costs: {
      load: random.between(1, 5),
      store: random.between(1, 5),
      move: random.pick([0.5, 1, 2]),
      rematerialize: random.pick([0.5, 1, 3]),
    },
  };
}
