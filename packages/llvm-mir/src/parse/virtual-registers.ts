import type { LlvmClass, Machine } from '../machine/machine.js';
import type { Header } from './header.js';
import { numberAt, skipBlanks, skipDigits, skipWord } from './scan.js';
import { fail, type Source } from './source.js';

/** The classes of a function's virtual registers, from its `registers:` list and from `%0:class` in its body. */
export class VirtualRegisters {
  readonly classes: LlvmClass[] = [];
  /** Each register takes some text, so a larger number can only waste memory. */
  readonly limit: number;
  private latest: LlvmClass | undefined;

  constructor(
    private readonly machine: Machine,
    private readonly source: Source,
    header: Header,
  ) {
    const { text } = source;
    this.limit = Math.max(1 << 16, text.length);
    const { start = 0, end = 0 } = header.sections.get('registers') ?? {};
    const entry = /\bid:[ \t]*(?=\d+\s*,\s*class:)/g;
    for (entry.lastIndex = start; start < end && entry.test(text) && entry.lastIndex < end;) {
      const digitsEnd = skipDigits(text, entry.lastIndex);
      const nameStart = skipBlanks(text, text.indexOf(':', digitsEnd) + 1);
      this.declare(numberAt(text, entry.lastIndex, digitsEnd), nameStart, skipWord(text, nameStart));
    }
  }

  /** Gives `register` the class that is named between the offsets. */
  declare(register: number, start: number, end: number): void {
    const { machine, source, classes } = this;
    if (register >= this.limit) fail(source, start, `the register number ${register} is too large`);
    const known = register < classes.length ? classes[register] : undefined;
    const guess = known ?? this.latest;
    const isGuessed = guess?.name.length === end - start && source.text.startsWith(guess.name, start);
    const found = isGuessed ? guess : machine.llvmClass(source.text.slice(start, end).toLowerCase());
    if (!found) {
      const name = source.text.slice(start, end);
      const isFromGlobalIsel = /^regBankSelected: +true/m.test(source.text);
      const feature = machine.unsupportedFeature(name) ?? (isFromGlobalIsel ? "GlobalISel's registers" : undefined);
      const cause = feature ? `${feature} are not supported` : `${machine.table.name} has no such class`;
      fail(source, start, `register class "${name}": ${cause}`);
    }
    if (known && known !== found) fail(source, start, `%${register} has two classes: ${known.name} and ${found.name}`);
    classes[register] = this.latest = found;
  }
}
