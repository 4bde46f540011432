/** Runs the checker's lattice (see data-flow.ts) forwards, for some chosen values and those that they are copies of. */
import { bytes, groupByKey, IntList, ints } from '@spillway/arrays';
import {
  editDestination,
  editSource,
  homeLocation,
  InstructionFate,
  InstructionFlag,
  locationIndex,
  locationKind,
  LocationKind,
  NONE,
  OperandFlag,
  registerLocation,
  registersOf,
  type Block,
  type Edit,
  type Instruction,
  type Location,
  type StackMap,
  type Value,
} from '@spillway/ir';
import { mapOwned, stackMapsByInstruction, unitSize, unitsOf } from '@spillway/ir/internal';
import { Holdings } from './holdings.js';
import { inputOf, isPlainConstant, onlyDefinition, sizeOfValue, type Subject } from './subject.js';
import { isRegister, locationOfUnit, MOST_UNITS, unitsOfEdit, unitsOfOperand } from './units.js';

function withSources({ fn }: Subject, chosen: Uint8Array): Uint8Array {
  const aliases = new IntList();
  const sources = new IntList();
  fn.instructionFlags.forEach((flags, instruction) => {
    if (!(flags & InstructionFlag.Copy) || inputOf(fn, instruction) === NONE) return;
    aliases.push(fn.operandValue[onlyDefinition(fn, instruction)]);
    sources.push(inputOf(fn, instruction));
  });
  fn.phiValue.forEach((value, phi) => {
    for (let input = fn.phiInputStart[phi]; input < fn.phiInputStart[phi + 1]; input++) {
      aliases.push(value);
      sources.push(fn.phiInputValue[input]);
    }
  });
  const { start, members } = groupByKey(aliases.items, fn.valueCount, aliases.length);
  const tracked = bytes(fn.valueCount);
  const pending = new IntList();
  chosen.forEach((isChosen, value) => isChosen && pending.push(value));
  while (pending.length > 0) {
    const value = pending.pop();
    if (tracked[value]) continue;
    tracked[value] = 1;
    for (let index = start[value]; index < start[value + 1]; index++) pending.push(sources.items[members[index]]);
  }
  return tracked;
}

/** For each value that is one constant wherever it is defined, its instruction. Such facts need not travel in states. */
function findLastingConstants({ fn }: Subject): Int32Array {
  const definitions = ints(fn.valueCount);
  for (const value of fn.phiValue) definitions[value]++;
  fn.operandValue.forEach((value, operand) => fn.operandFlags[operand] & OperandFlag.Def && definitions[value]++);
  const lasting = ints(fn.valueCount).fill(NONE);
  fn.instructionFlags.forEach((flags, instruction) => {
    if (!(flags & InstructionFlag.Rematerializable)) return;
    const value = fn.operandValue[onlyDefinition(fn, instruction)];
    const input = inputOf(fn, instruction);
    if (definitions[value] === 1 && (input === NONE || lasting[input] !== NONE)) lasting[value] = instruction;
  });
  return lasting;
}

export class Tracker {
  readonly holdings = new Holdings();
  private readonly tracked: Uint8Array;
  private readonly lasting: Int32Array;
  private readonly stackMaps: ReadonlyMap<Instruction, StackMap>;
  private readonly hasWideClasses: boolean;
  private readonly unitSizes: readonly number[];
  private readonly clobbered: readonly (readonly Location[])[];

  constructor(
    private readonly subject: Subject,
    chosen: Uint8Array,
  ) {
    this.tracked = withSources(subject, chosen);
    this.lasting = findLastingConstants(subject);
    this.stackMaps = stackMapsByInstruction(subject.allocation);
    this.hasWideClasses = subject.target.classes.some(({ units = 1 }) => units > 1);
    this.unitSizes = subject.target.banks.map((_, bank) => unitSize(subject.target, bank));
    this.clobbered = subject.fn.clobberSets.map((set) => registersOf(subject.target, set).map(registerLocation));
  }

  runEdits(site: number): void {
    const { subject, holdings } = this;
    const { edits, editStart } = subject.allocation;
    let constant: Instruction = NONE;
    for (let index = editStart[site]; index < editStart[site + 1]; index++) {
      const edit = edits[index];
      const to = editDestination(edit);
      if (edit.kind === 'rematerialize') {
        const input = inputOf(subject.fn, edit.instruction);
        constant = input === NONE || (constant !== NONE && this.lasting[input] === constant) ? edit.instruction : NONE;
        this.clear(to, unitsOfEdit(subject, edit));
        if (constant !== NONE) holdings.setValues(to, this.equalTo(constant));
        continue;
      }
      const from = editSource(edit);
      const arriving = this.carried(edit, from, to);
      if (edit.kind === 'swap') this.fill(from, unitsOfEdit(subject, edit), this.carried(edit, to, from));
      this.fill(to, unitsOfEdit(subject, edit), arriving);
    }
  }

  /** Unit by unit, the values that begin there and that the edit carries whole. A slot is known by its start alone. */
  private carried(edit: Exclude<Edit, { kind: 'rematerialize' }>, from: Location, to: Location): Value[][] {
    const { subject } = this;
    const { bank, size, units = 1 } = subject.target.classes[edit.registerClass];
    return Array.from({ length: isRegister(from) && isRegister(to) ? units : 1 }, (_, unit) =>
      this.holdings
        .valuesIn(locationOfUnit(from, unit))
        .filter(
          (value) =>
            unit + this.unitsOf(value) <= units && unit * this.unitSizes[bank] + sizeOfValue(subject, value) <= size,
        ),
    );
  }

  private unitsOf(value: Value): number {
    return unitsOf(this.subject.target, this.subject.fn.valueClass[value]);
  }

  /** Forgets every value that has a unit in the place. */
  private clear(place: Location, units: number): void {
    const { holdings } = this;
    if (!this.hasWideClasses || !isRegister(place)) return holdings.setValues(place);
    const first = locationIndex(place);
    for (let register = first - (first % MOST_UNITS); register < first + units; register++) {
      const location = registerLocation(register);
      const held = holdings.valuesIn(location);
      const kept = held.filter((value) => register + this.unitsOf(value) <= first);
      if (kept.length < held.length) holdings.setValues(location, kept);
    }
  }

  private fill(place: Location, units: number, values: readonly (readonly Value[])[]): void {
    this.clear(place, units);
    values.forEach((own, unit) => this.holdings.setValues(locationOfUnit(place, unit), own));
  }

  runInstruction(instruction: Instruction): void {
    const { holdings } = this;
    const { fn, allocation } = this.subject;
    if (fn.instructionFlags[instruction] & InstructionFlag.Copy) {
      const value = fn.operandValue[onlyDefinition(fn, instruction)];
      if (this.tracked[value]) holdings.setLocations(value, this.placesOf(inputOf(fn, instruction)));
      return;
    }
    for (const location of this.clobbered[fn.instructionClobbers[instruction]] ?? []) this.clear(location, 1);
    const map = this.stackMaps.get(instruction);
    if (map) this.forgetStaleReferences(map);
    for (let operand = fn.operandStart[instruction]; operand < fn.operandStart[instruction + 1]; operand++) {
      if (!(fn.operandFlags[operand] & OperandFlag.Def)) continue;
      const value = fn.operandValue[operand];
      if (this.tracked[value] && this.lasting[value] === NONE) {
        holdings.setLocations(value, isPlainConstant(fn, instruction) ? [homeLocation(instruction)] : []);
      }
      if (allocation.instructionFates[instruction] === InstructionFate.Removed) continue;
      this.fill(
        allocation.operandLocations[operand],
        unitsOfOperand(this.subject, operand),
        this.tracked[value] ? [[value]] : [],
      );
    }
  }

  /** `inputs` are the phi inputs that come along the edge into the block, one for each phi in order. */
  runPhis(block: Block, inputs: Int32Array): void {
    const { fn } = this.subject;
    const values = mapOwned(fn.phiStart, block, (phi) => fn.phiValue[phi]);
    const places = Array.from(inputs, (input) => this.placesOf(fn.phiInputValue[input]));
    values.forEach((value, index) => this.tracked[value] && this.holdings.setLocations(value, places[index]));
  }

  private forgetStaleReferences({ references }: StackMap): void {
    const { holdings } = this;
    const listed = new Set(references.flatMap(({ locations }) => locations));
    for (const value of [...holdings.heldValues()]) {
      if (!this.subject.fn.valueIsReference?.[value]) continue;
      holdings.setLocations(
        value,
        holdings.locationsOf(value).filter((each) => listed.has(each) || locationKind(each) === LocationKind.Home),
      );
    }
  }

  private placesOf(value: Value): readonly Location[] {
    if (value === NONE) return [];
    const places = this.holdings.locationsOf(value);
    return this.lasting[value] === NONE ? places : [...places, homeLocation(this.lasting[value])];
  }

  private equalTo(constant: Instruction): readonly Value[] {
    const { fn } = this.subject;
    const own = fn.operandValue[onlyDefinition(fn, constant)];
    const others = this.holdings.valuesIn(homeLocation(constant));
    return this.tracked[own] && this.lasting[own] !== NONE ? [own, ...others] : others;
  }
}
