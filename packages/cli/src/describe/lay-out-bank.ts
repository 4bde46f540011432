/** Gives a bank its registers, its parts and a class for each size of value. */
import type { ClassFacts, LlvmRegister } from './facts.js';
import { unitsIn, type FoundBank } from './find-banks.js';
import type { LlvmRegisters } from './llvm-registers.js';
import { orderRoots } from './order-roots.js';

/** One way to name the bank's registers. */
export interface View {
  readonly offset: number;
  readonly size: number;
  readonly units: number;
  /** By the place of the first unit. */
  readonly members: (LlvmRegister | undefined)[];
  /** Undefined for the registers' own names. */
  readonly part?: string;
}

export interface BankClass {
  readonly name: string;
  readonly size: number;
  readonly alignment: number;
  readonly view: View;
}

export interface LaidOutBank {
  readonly name: string;
  readonly size: number;
  readonly registers: readonly LlvmRegister[];
  readonly parts: readonly View[];
  readonly classes: readonly BankClass[];
  readonly leftOut: readonly LlvmRegister[];
  readonly notes: readonly string[];
}

function findParts(
  llvm: LlvmRegisters,
  bank: string,
  roots: readonly LlvmRegister[],
  registers: LlvmRegister[],
): View[] {
  const parts = new Map<string, View>();
  const add = (member: LlvmRegister, unit: LlvmRegister, offset: number, units: number): void => {
    const size = llvm.sizeOf(member);
    // The names of parts are shared by all banks.
    const part = units > 1 ? `${bank}_x${units}` : `${bank}_${size * 8}${offset > 0 ? `_at${offset * 8}` : ''}`;
    const view = parts.get(part) ?? { part, offset, size, units, members: registers.map(() => undefined) };
    parts.set(part, view);
    view.members[registers.indexOf(unit)] ??= member;
  };
  const addPieces = (whole: LlvmRegister, unit: LlvmRegister, offset: number): void => {
    const pieces = llvm.piecesOf(whole, (piece) => llvm.sizeOf(piece) > 0);
    for (const { register, firstBit } of pieces) {
      // The first piece is where a narrow value lives, even if LLVM has it at the high end.
      const own = offset + Math.floor((firstBit - pieces[0].firstBit) / 8);
      if (own + llvm.sizeOf(register) > llvm.sizeOf(unit)) continue;
      // LLVM reserves the parts that a mode lacks, such as sil on i386.
      if (!llvm.isReserved(register) || llvm.isReserved(unit)) add(register, unit, own, 1);
      addPieces(register, unit, own);
    }
  };
  const addWide = (register: LlvmRegister): void => {
    const units = llvm.unitsOf(register);
    if (units.length === 1) return addPieces(register, register, 0);
    if (units.length !== 3 && registers.indexOf(units[0]) % units.length === 0)
      add(register, units[0], 0, units.length);
    for (const piece of llvm.piecesOf(register, (piece) => llvm.isHome(piece))) addWide(piece.register);
  };
  roots.forEach(addWide);
  return [...parts.values()].sort((a, b) => a.units - b.units || a.offset - b.offset || a.size - b.size);
}

/** The plugin reports each operand's class, so one class for each view and size is enough. */
function findClasses(llvm: LlvmRegisters, candidates: readonly ClassFacts[], view: View): BankClass[] {
  const bySize = new Map<number, BankClass>();
  const within = candidates
    .map((info) => ({ info, count: llvm.freeMembers(info).filter((member) => view.members.includes(member)).length }))
    .filter(({ count }) => count > 0)
    .sort((a, b) => b.count - a.count || +llvm.homeClasses.includes(b.info) - +llvm.homeClasses.includes(a.info));
  for (const { name, spillSize: size, spillAlignment: alignment } of within.map(({ info }) => info)) {
    if (!bySize.has(size) && size <= view.size) bySize.set(size, { name, size, alignment, view });
  }
  return [...bySize.values()];
}

export function layOutBank(llvm: LlvmRegisters, found: FoundBank, name: string): LaidOutBank {
  const roots = orderRoots(llvm, found);
  const registers = unitsIn(roots);
  const size = Math.max(...registers.map((unit) => llvm.sizeOf(unit)));
  const parts = findParts(
    llvm,
    name,
    roots.map(({ register }) => register),
    registers,
  );
  const views: View[] = [{ offset: 0, size, units: 1, members: registers }, ...parts];
  const hasHome = registers.some((unit) => llvm.extentOf(unit).some((own) => llvm.isHome(own)));
  const candidates = hasHome ? llvm.valueClasses : llvm.storedClasses;
  const classes = views.filter(({ offset }) => offset === 0).flatMap((view) => findClasses(llvm, candidates, view));
  return {
    name,
    size,
    registers,
    parts,
    classes: classes.sort((a, b) => a.size - b.size),
    leftOut: found.leftOut,
    notes: found.notes,
  };
}
