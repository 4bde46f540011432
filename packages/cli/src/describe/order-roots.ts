import type { LlvmRegister } from './facts.js';
import type { FoundBank, Root } from './find-banks.js';
import type { LlvmRegisters } from './llvm-registers.js';

/** For each class of tuples in the bank, the roots that each of its members joins. */
function findTuples(llvm: LlvmRegisters, roots: readonly Root[]): Root[][][] {
  const isAllOf = ({ register, units }: Root, piece: LlvmRegister): boolean =>
    register === piece || (units.length === 1 && llvm.contains(register, piece));
  const rootsOf = (member: LlvmRegister): Root[] =>
    llvm
      .piecesOf(member, (piece) => llvm.isHome(piece))
      .flatMap(({ register }) => roots.find((root) => isAllOf(root, register)) ?? []);
  return llvm.facts.classes
    .filter(({ types }) => !types.some((type) => type.isScalable))
    .map((info) => llvm.freeMembers(info).map(rootsOf))
    .map((tuples) => tuples.filter((tuple) => new Set(tuple).size > 1))
    .filter((tuples) => tuples.length > 0);
}

/**
 * A bank's order is one of preference, but it also says which registers are neighbours. So wide registers come first,
 * where they are aligned, and the members of a tuple stay together. After that it is LLVM's, with the callee-saved last.
 */
export function orderRoots(llvm: LlvmRegisters, { leader, roots }: FoundBank): Root[] {
  const byName = (a: Root, b: Root): number =>
    llvm.nameOf(a.register).localeCompare(llvm.nameOf(b.register), 'en', { numeric: true });
  const byWidth = (a: Root, b: Root): number => b.units.length - a.units.length;
  const classes = findTuples(llvm, roots).filter((tuples) => tuples[0].length === 2);
  const slides = (tuples: Root[][]): boolean => new Set(tuples.flat()).size < tuples.flat().length;
  // Tuples that may begin anywhere leave no choice.
  if (classes.some(slides)) return roots.toSorted((a, b) => byWidth(a, b) || byName(a, b));
  const [pairs = []] = classes.filter((tuples) => !slides(tuples)).sort((a, b) => b.length - a.length);
  const runs = [...pairs, ...roots.filter((root) => !pairs.flat().includes(root)).map((root) => [root])];
  const preference = (run: Root[]): number => {
    const free = run.flatMap(({ units }) => units).filter((unit) => !llvm.isReserved(unit));
    const place = leader.order.findIndex((member) => run.some((root) => llvm.contains(root.register, member)));
    const group = free.length === 0 || place < 0 ? 2 : +free.some((unit) => llvm.isCalleeSaved(unit));
    return group * leader.order.length + Math.max(0, place);
  };
  return runs.sort((a, b) => byWidth(a[0], b[0]) || preference(a) - preference(b)).flat();
}
