import type { ClassFacts, Facts, LlvmRegister } from './facts.js';

/** Questions about LLVM's registers and classes. */
export class LlvmRegisters {
  /** Classes that can hold values on this processor. Scalable vectors have no size to spill them by. */
  readonly valueClasses: readonly ClassFacts[];
  /** Those that instruction selection starts from, whose members LLVM can surely move, store and reload. */
  readonly homeClasses: readonly ClassFacts[];
  /** Those that it seems able to spill. */
  readonly storedClasses: readonly ClassFacts[];
  private readonly homes: ReadonlySet<LlvmRegister>;
  private readonly below: readonly ReadonlySet<LlvmRegister>[];
  private readonly sizes = new Map<LlvmRegister, number>();

  constructor(readonly facts: Facts) {
    this.below = facts.registers.map(({ subregisters }) => new Set(subregisters.map(({ register }) => register)));
    const usable = facts.classes.filter(
      (info) => info.spillSize > 0 && this.freeMembers(info).length > 0 && !info.types.some((type) => type.isScalable),
    );
    this.homeClasses = usable.filter(({ types }) => types.some((type) => type.isHome));
    this.homes = new Set(this.homeClasses.flatMap(({ order }) => order));
    const typed = usable.filter(({ types }) => types.some((type) => type.isLegal));
    // An untyped class, such as one of accumulators, counts if it is no tuple and its pieces exist.
    const typeless = usable.filter(({ types }) => types[0]?.name === 'Untyped');
    const live = new Set([...typed, ...typeless].flatMap(({ order }) => order));
    const isOwnKind = (member: LlvmRegister): boolean =>
      this.subregistersOf(member).every((piece) => live.has(piece) && !this.isHome(piece));
    const untyped = typeless.filter(({ order }) => order.every(isOwnKind));
    this.valueClasses = [...typed, ...untyped];
    // A typed class of one register is a status register or the like.
    const isOrdinary = ({ order, types }: ClassFacts): boolean =>
      order.length > 1 && types.every((type) => type.isLegal);
    this.storedClasses = this.valueClasses.filter(
      (info) => info.isStored && (untyped.includes(info) || isOrdinary(info)),
    );
    for (const { order, spillSize } of this.valueClasses) {
      for (const member of order) this.sizes.set(member, Math.max(spillSize, this.sizeOf(member)));
    }
  }

  nameOf(register: LlvmRegister): string {
    return this.facts.registers[register].name;
  }

  isReserved(register: LlvmRegister): boolean {
    return this.facts.registers[register].isReserved;
  }

  isHome(register: LlvmRegister): boolean {
    return this.homes.has(register);
  }

  /** The bytes of the widest value that it holds, or 0 if it holds none. */
  sizeOf(register: LlvmRegister): number {
    return this.sizes.get(register) ?? 0;
  }

  freeMembers({ order }: ClassFacts): LlvmRegister[] {
    return order.filter((member) => !this.isReserved(member));
  }

  subregistersOf(register: LlvmRegister): LlvmRegister[] {
    return [...this.below[register]];
  }

  contains(whole: LlvmRegister, piece: LlvmRegister): boolean {
    return whole === piece || this.below[whole].has(piece);
  }

  /** The register and all its subregisters. */
  extentOf(register: LlvmRegister): LlvmRegister[] {
    return [register, ...this.below[register]];
  }

  /** The largest of the subregisters that are accepted, from the low end. */
  piecesOf(
    whole: LlvmRegister,
    accepts: (piece: LlvmRegister) => boolean,
  ): { register: LlvmRegister; firstBit: number }[] {
    const all = this.facts.registers[whole].subregisters.filter(({ register }) => accepts(register));
    return all
      .filter(({ register }) => !all.some((other) => this.below[other.register].has(register)))
      .sort((a, b) => a.firstBit - b.firstBit);
  }

  /** What it takes of a bank. It is wide if its largest pieces hold values side by side, so d0 is and rax is not. */
  unitsOf(register: LlvmRegister): LlvmRegister[] {
    const pieces = this.piecesOf(register, (piece) => this.isHome(piece));
    return pieces.length < 2 ? [register] : pieces.flatMap((piece) => this.unitsOf(piece.register));
  }

  isCalleeSaved(unit: LlvmRegister): boolean {
    return this.facts.calleeSaved.some((saved) => this.contains(saved, unit));
  }
}
