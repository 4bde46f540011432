/**
 * Sorts LLVM's registers into banks. The largest registers that hold values and do not overlap are the roots, each of
 * 1, 2 or 4 units. Roots that a home class connects can stand in for each other, and so make a bank.
 */
import type { ClassFacts, LlvmRegister } from './facts.js';
import type { LlvmRegisters } from './llvm-registers.js';

/** The most that allocation for LLVM takes in a bank. */
const MAX_REGISTERS = 32;
const WIDTHS = [1, 2, 4];

export interface Root {
  readonly register: LlvmRegister;
  readonly units: readonly LlvmRegister[];
}

export interface FoundBank {
  /** The class that gives the bank its name and its order of preference. */
  readonly leader: ClassFacts;
  readonly roots: readonly Root[];
  /** Roots that belong here and found no place. The notes say why. */
  readonly leftOut: readonly LlvmRegister[];
  readonly notes: readonly string[];
}

export const unitsIn = (roots: readonly Root[]): LlvmRegister[] => roots.flatMap(({ units }) => units);

/** The members of home classes, the wide registers that are made of them, and what has nothing to do with them. */
function findCandidates(llvm: LlvmRegisters): LlvmRegister[] {
  const homes = [...new Set(llvm.homeClasses.flatMap(({ order }) => order))];
  const underHomes = new Set(homes.flatMap((register) => llvm.extentOf(register)));
  const isWide = (register: LlvmRegister): boolean => llvm.unitsOf(register).length > 1;
  const touchesHomes = (register: LlvmRegister): boolean => llvm.extentOf(register).some((own) => underHomes.has(own));
  // The rest of a class that touches them is second-rate, or belongs to a feature that this processor lacks.
  const others = llvm.storedClasses.flatMap(({ order }) => (order.some(touchesHomes) ? order.filter(isWide) : order));
  const parts = new Set(homes.flatMap((register) => (isWide(register) ? [] : llvm.subregistersOf(register))));
  // A pair of the low halves of two vector registers is left to be a tuple.
  return [...new Set([...homes, ...others])].filter(
    (register) => !isWide(register) || !llvm.unitsOf(register).some((unit) => parts.has(unit)),
  );
}

/** Of two that overlap without nesting, as AVR's odd and even pairs do, the one that LLVM prefers is taken. */
function findRoots(llvm: LlvmRegisters): Root[] {
  const candidates = findCandidates(llvm).sort((a, b) => llvm.extentOf(b).length - llvm.extentOf(a).length);
  const taken = new Set<LlvmRegister>();
  const roots: Root[] = [];
  for (const register of candidates) {
    const units = llvm.unitsOf(register);
    if (!WIDTHS.includes(units.length) || llvm.extentOf(register).some((piece) => taken.has(piece))) continue;
    for (const piece of llvm.extentOf(register)) taken.add(piece);
    roots.push({ register, units });
  }
  return roots;
}

function rootsUnder(llvm: LlvmRegisters, { order }: ClassFacts, roots: readonly Root[]): Root[] {
  return roots.filter((root) => order.some((member) => llvm.contains(root.register, member)));
}

function connect(llvm: LlvmRegisters, roots: readonly Root[]): Root[][] {
  let families: Root[][] = [];
  const meeting = (own: Root[]): Root[][] => families.filter((family) => family.some((root) => own.includes(root)));
  for (const info of llvm.homeClasses) {
    const own = rootsUnder(llvm, info, roots);
    const met = meeting(own);
    families = [...families.filter((family) => !met.includes(family)), [...new Set([...met.flat(), ...own])]];
  }
  // Nothing says which of the other classes this processor has, as with MIPS's one or four accumulators.
  for (const info of llvm.storedClasses.toSorted((a, b) => a.order.length - b.order.length)) {
    const own = rootsUnder(llvm, info, roots);
    if (meeting(own).length === 0) families.push(own);
  }
  return families;
}

/** The class that reaches most of the free roots, within a limit. Of equals, a home class with large members. */
function findLeader(llvm: LlvmRegisters, roots: readonly Root[], limit: number): ClassFacts | undefined {
  const reach = (info: ClassFacts): number =>
    unitsIn(rootsUnder(llvm, info, roots)).filter((unit) => !llvm.isReserved(unit)).length;
  const isOfUnits = ({ order }: ClassFacts): boolean => unitsIn(roots).includes(order[0]);
  const [best] = llvm.valueClasses
    .map((info) => ({ info, reach: reach(info), rank: 2 * +isOfUnits(info) + +llvm.homeClasses.includes(info) }))
    .filter(({ reach }) => reach > 0 && reach <= limit)
    .sort((a, b) => b.reach - a.reach || b.rank - a.rank || b.info.spillSize - a.info.spillSize);
  return best?.info;
}

function banksOf(llvm: LlvmRegisters, family: readonly Root[]): FoundBank[] {
  const names = (roots: readonly Root[]): string => roots.map(({ register }) => llvm.nameOf(register)).join(', ');
  const isFree = ({ units }: Root): boolean => units.some((unit) => !llvm.isReserved(unit));
  const unitSize = ({ units }: Root): number => Math.max(...units.map((unit) => llvm.sizeOf(unit)));
  const smallest = Math.min(...family.filter(isFree).map(unitSize));
  const uneven = family.filter((root) => isFree(root) && unitSize(root) > smallest);
  const notes = uneven.length > 0 ? [`Left out, as they do not divide like the others: ${names(uneven)}.`] : [];
  let rest = family.filter((root) => unitSize(root) === smallest);
  if (unitsIn(rest).length > MAX_REGISTERS) rest = rest.filter(isFree);
  const banks: FoundBank[] = [];
  while (rest.some(isFree)) {
    const fits = unitsIn(rest).length <= MAX_REGISTERS;
    const within = findLeader(llvm, rest, MAX_REGISTERS);
    const leader = (fits ? undefined : within) ?? (findLeader(llvm, rest, Infinity) as ClassFacts);
    const reached = fits ? rest : rootsUnder(llvm, leader, rest);
    const roots = reached.filter((_, index) => unitsIn(reached.slice(0, index + 1)).length <= MAX_REGISTERS);
    rest = rest.filter((root) => !reached.includes(root));
    const limit = `A bank has at most ${MAX_REGISTERS} registers under LLVM, so`;
    if (roots.length < reached.length)
      notes.push(`${limit} these are left out: ${names(reached.slice(roots.length))}.`);
    if (rest.length > 0) notes.push(`${limit} a value that LLVM allows in this bank and the next stays in one.`);
    const leftOut = [...uneven, ...reached.slice(roots.length)].map(({ register }) => register);
    banks.push({ leader, roots, leftOut, notes: notes.splice(0) });
  }
  return banks;
}

/** The bank of integers comes first, and those without a home class last. */
export function findBanks(llvm: LlvmRegisters): FoundBank[] {
  const holdsIntegers = ({ leader }: FoundBank): boolean =>
    leader.types.some(({ name, isHome }) => isHome && /^i(8|16|32|64)$/.test(name));
  const rank = (bank: FoundBank): number => +holdsIntegers(bank) + +llvm.homeClasses.includes(bank.leader);
  return connect(llvm, findRoots(llvm))
    .flatMap((family) => banksOf(llvm, family))
    .sort((a, b) => rank(b) - rank(a));
}
