/** The first of two passes over a function's body: it makes the blocks and values, so that any may be named early. */
import type { BlockBuilder, FunctionBuilder } from '../build/builder.js';
import { TargetNames } from '../build/target-names.js';
import type { Value } from '../ids.js';
import { LIMITS } from '../limits.js';
import type { Target } from '../target.js';
import type { Scanner } from './scanner.js';

/** `name~suffix` tells apart things of one name. */
export interface Label {
  readonly name: string;
  readonly key: string;
  readonly offset: number;
}

export interface Declarations {
  readonly values: ReadonlyMap<string, Value>;
  readonly blocks: ReadonlyMap<string, BlockBuilder>;
}

export function readLabel(scanner: Scanner, wanted: string): Label {
  const { offset } = scanner;
  const name = scanner.name(wanted);
  const suffix = scanner.accept('~') ? scanner.number('a number after `~`') : '';
  return { name, key: suffix === '' && !name.includes('~') ? name : `${suffix}~${name}`, offset };
}

/** A label that is the thing's own number stands for no name. */
function nameOf(label: Label, index: number): string | undefined {
  return label.name === String(index) ? undefined : label.name;
}

/** Reads `!count(N)`, which may follow a block's label. */
export function readCount(scanner: Scanner): number | undefined {
  if (!scanner.accept('!')) return undefined;
  if (!scanner.acceptWord('count')) scanner.unexpected('`count`');
  scanner.expect('(');
  const count = scanner.number('a count');
  scanner.expect(')');
  return count;
}

class Collector {
  readonly blocks = new Map<string, BlockBuilder>();
  readonly values = new Map<string, Value>();
  /** Each value's first mention, and its class once that is known. */
  readonly labels: Label[] = [];
  readonly classNames: (string | undefined)[] = [];
  readonly references = new Set<Value>();
  private lines = 0;

  constructor(
    private readonly scanner: Scanner,
    private readonly target: Target,
    private readonly builder: FunctionBuilder,
  ) {}

  line(): void {
    const { scanner } = this;
    if (scanner.at('end')) scanner.unexpected('`}`');
    if (++this.lines > 2 * LIMITS.instructions)
      scanner.fail(`a function can have at most ${LIMITS.instructions} instructions`);
    if (scanner.atName()) {
      const label = readLabel(scanner, 'a name');
      if (scanner.accept(':')) this.block(label);
    }
    while (!scanner.atLineEnd()) {
      if (scanner.accept('%')) this.value();
      else scanner.advance();
    }
    scanner.skipBlankLines();
  }

  private block(label: Label): void {
    const { scanner, blocks } = this;
    if (blocks.has(label.key)) scanner.fail(`there is a block named ${label.name} already`, label.offset);
    if (blocks.size === LIMITS.blocks) scanner.fail(`a function can have at most ${LIMITS.blocks} blocks`);
    blocks.set(label.key, this.builder.block(nameOf(label, blocks.size), readCount(scanner)));
  }

  private value(): void {
    const { scanner, values, classNames } = this;
    const label = readLabel(scanner, "a value's name");
    let value = values.get(label.key);
    if (value === undefined) {
      if (values.size === LIMITS.values) scanner.fail(`a function can have at most ${LIMITS.values} values`);
      values.set(label.key, (value = this.labels.push(label) - 1));
      classNames.push(undefined);
    }
    if (!scanner.accept(':')) return;
    const { offset } = scanner;
    const written = scanner.name('a class');
    const registerClass = scanner.placed(offset, () => TargetNames.of(this.target).registerClass(written));
    const { name } = this.target.classes[registerClass];
    classNames[value] ??= name;
    if (classNames[value] !== name) scanner.fail(`%${label.name} has class ${classNames[value]} already`, offset);
    if (!scanner.accept(':')) return;
    if (!scanner.acceptWord('reference')) scanner.unexpected('`reference`');
    this.references.add(value);
  }
}

/** Leaves the scanner where it found it. Values are numbered in the order of their first mention. */
export function declare(scanner: Scanner, target: Target, builder: FunctionBuilder): Declarations {
  const start = scanner.offset;
  const collector = new Collector(scanner, target, builder);
  while (!scanner.at('}')) collector.line();
  collector.labels.forEach((label, value) => {
    const className = collector.classNames[value];
    if (className === undefined) {
      const example = `%${label.name}:${target.classes[0].name}`;
      scanner.fail(`%${label.name} has no class; if it is not misspelt, define it as in ${example}`, label.offset - 1);
    }
    builder.value(className, nameOf(label, value), { reference: collector.references.has(value) });
  });
  scanner.seek(start);
  return { values: collector.values, blocks: collector.blocks };
}
