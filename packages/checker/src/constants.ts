import { homeLocation, locationIndex, NONE, type Instruction, type Location } from '@spillway/ir';
import { inputOf, type Subject } from './subject.js';

/**
 * Constants as locations that nothing ever writes. A constant is a rematerialisable instruction applied to nothing, in
 * which case it is that instruction's home, or applied to another constant, in which case it gets a number past them.
 */
export class Constants {
  private readonly chains: { readonly instruction: Instruction; readonly input: Location }[] = [];
  private readonly chainOfEdit = new Map<number, Location>();

  constructor(private readonly subject: Subject) {
    const { fn, allocation } = subject;
    const known = new Map<number, Location>();
    for (let index = 0; index < allocation.edits.length; index++) {
      const edit = allocation.edits[index];
      if (edit.kind !== 'rematerialize' || inputOf(fn, edit.instruction) === NONE) continue;
      const input = this.madeBy(index - 1);
      const key = input * fn.instructionCount + edit.instruction;
      let chain = known.get(key);
      if (chain === undefined) {
        known.set(key, (chain = homeLocation(fn.instructionCount + this.chains.length)));
        this.chains.push({ instruction: edit.instruction, input });
      }
      this.chainOfEdit.set(index, chain);
    }
  }

  /** The constant that an edit rematerialises, or `NONE`. */
  madeBy(index: number): Location {
    const edit = this.subject.allocation.edits[index];
    if (edit.kind !== 'rematerialize') return NONE;
    return this.chainOfEdit.get(index) ?? homeLocation(edit.instruction);
  }

  instructionOf(constant: Location): Instruction {
    const chain = locationIndex(constant) - this.subject.fn.instructionCount;
    return chain < 0 ? locationIndex(constant) : this.chains[chain].instruction;
  }

  /** The constant that this one is made from, or `NONE`. */
  inputOf(constant: Location): Location {
    const chain = locationIndex(constant) - this.subject.fn.instructionCount;
    return chain < 0 ? NONE : this.chains[chain].input;
  }
}
