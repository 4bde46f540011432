import { FunctionBuilder, type BlockBuilder } from '../build/builder.js';
import {
  INSTRUCTION_SWITCHES,
  OPERAND_SWITCHES,
  type EdgeOptions,
  type FunctionOptions,
  type InstructionOptions,
  type OperandSpec,
} from '../build/specs.js';
import { TargetNames } from '../build/target-names.js';
import type { MachineFunction } from '../function.js';
import { NONE, type Value } from '../ids.js';
import { LIMITS } from '../limits.js';
import type { Target } from '../target.js';
import { InvalidFunction, type Culprit } from '../validate/invalid.js';
import { declare, readCount, readLabel, type Declarations } from './declarations.js';
import type { Scanner } from './scanner.js';

type Options = Record<string, unknown>;
/** An attribute's word, the builder's option for it, and how to read its argument if it has one. */
type Attribute = {
  readonly word: string;
  readonly option: string;
  readonly read?: (parser: FunctionParser) => unknown;
};

const FUNCTION_ATTRIBUTES: readonly Attribute[] = [
  { word: 'convention', option: 'convention', read: (parser) => parser.enclosed(() => parser.known('convention')) },
  { word: 'reserved', option: 'reserved', read: (parser) => parser.registers() },
  { word: 'returns-twice', option: 'returnsTwice' },
  {
    word: 'objective',
    option: 'objective',
    read: (parser) => parser.enclosed(() => parser.scanner.name('speed or size')),
  },
  {
    word: 'encoding',
    option: 'encoding',
    read: (parser) => parser.enclosed(() => parser.scanner.number("an encoding's number")),
  },
];
const INSTRUCTION_ATTRIBUTES: readonly Attribute[] = [
  ...INSTRUCTION_SWITCHES,
  { word: 'calls', option: 'calls', read: (parser) => parser.enclosed(() => parser.known('convention')) },
  { word: 'clobbers', option: 'clobbers', read: (parser) => parser.registers() },
  {
    word: 'short-forms',
    option: 'shortForms',
    read: (parser) => parser.enclosed(() => parser.scanner.list(() => parser.scanner.number("a form's number"))),
  },
];
const OPERAND_ATTRIBUTES: readonly Attribute[] = [
  ...OPERAND_SWITCHES,
  { word: 'class', option: 'class', read: (parser) => parser.known('registerClass') },
  { word: 'fixed', option: 'fixed', read: (parser) => parser.known('register') },
  { word: 'hint', option: 'hint', read: (parser) => parser.known('register') },
  { word: 'fixed-slot', option: 'fixedSlot', read: ({ scanner }) => scanner.name("a slot's name") },
  { word: 'part', option: 'part', read: ({ scanner }) => scanner.name('a part') },
  { word: 'tied', option: 'tied', read: ({ scanner }) => scanner.number("an operand's number") },
  { word: 'follows', option: 'follows', read: ({ scanner }) => scanner.number("an operand's number") },
  { word: 'memory-size', option: 'memorySize', read: ({ scanner }) => scanner.number('a number of bytes') },
  { word: 'memory-alignment', option: 'memoryAlignment', read: ({ scanner }) => scanner.number('a number of bytes') },
];
const EDGE_ATTRIBUTES: readonly Attribute[] = [
  { word: 'probability', option: 'probability', read: ({ scanner }) => scanner.number('a probability') },
  { word: 'unsplittable', option: 'unsplittable' },
];

class FunctionParser {
  /** Where each thing that validation can blame was written. */
  private readonly offsets: Record<Culprit, number[]> = {
    function: [],
    block: [],
    edges: [],
    phi: [],
    instruction: [],
    operand: [],
  };
  private declared: Declarations = { values: new Map(), blocks: new Map() };
  private block: BlockBuilder | undefined;
  private stage: 'phis' | 'instructions' | 'edges' = 'phis';

  constructor(
    readonly scanner: Scanner,
    private readonly target: Target,
  ) {}

  parse(): MachineFunction {
    const { scanner, target } = this;
    const start = scanner.offset;
    const name = scanner.name("the function's name");
    const builder = new FunctionBuilder(target, name, this.marked(FUNCTION_ATTRIBUTES) as FunctionOptions);
    scanner.expect('{');
    scanner.endLine();
    this.declared = declare(scanner, target, builder);
    while (!scanner.accept('}')) {
      this.line();
      scanner.endLine();
    }
    scanner.endLine();
    try {
      return builder.build();
    } catch (error) {
      if (error instanceof InvalidFunction)
        scanner.fail(error.message, this.offsets[error.culprit][error.index] ?? start);
      throw error;
    }
  }

  known(kind: 'register' | 'registerClass' | 'convention'): string {
    const { offset } = this.scanner;
    const name = this.scanner.name(`a ${kind === 'registerClass' ? 'class' : kind}`);
    this.scanner.placed(offset, () => TargetNames.of(this.target)[kind](name));
    return name;
  }

  enclosed<Result>(read: () => Result): Result {
    this.scanner.expect('(');
    const result = read();
    this.scanner.expect(')');
    return result;
  }

  registers(): string[] {
    return this.enclosed(() => (this.scanner.at(')') ? [] : this.scanner.list(() => this.known('register'))));
  }

  private attribute(attributes: readonly Attribute[], options: Options): void {
    const { scanner } = this;
    const { offset } = scanner;
    const found = attributes.find(({ word }) => scanner.acceptWord(word));
    if (!found) return scanner.unexpected(`one of ${attributes.map(({ word }) => word).join(', ')}`);
    if (found.option in options) scanner.fail(`${found.word} is given twice`, offset);
    options[found.option] = found.read ? found.read(this) : true;
  }

  private marked(attributes: readonly Attribute[]): Options {
    const options: Options = {};
    while (this.scanner.accept('!')) this.attribute(attributes, options);
    return options;
  }

  private bracketed(attributes: readonly Attribute[], options: Options): Options {
    if (!this.scanner.accept('[')) return options;
    this.scanner.list(() => this.attribute(attributes, options));
    this.scanner.expect(']');
    return options;
  }

  private value(): Value {
    const { scanner } = this;
    if (!scanner.accept('%')) scanner.unexpected('a value, such as %x');
    const value = this.declared.values.get(readLabel(scanner, "a value's name").key) as Value;
    while (scanner.accept(':')) scanner.advance();
    return value;
  }

  private blockReference(): BlockBuilder {
    const { name, key, offset } = readLabel(this.scanner, "a block's name");
    return this.declared.blocks.get(key) ?? this.scanner.fail(`there is no block named ${name}`, offset);
  }

  private line(): void {
    const { scanner } = this;
    const { offset } = scanner;
    if (scanner.atName()) {
      const { key } = readLabel(scanner, 'a name');
      if (scanner.accept(':')) return this.openBlock(key, offset);
      scanner.seek(offset);
    }
    if (!this.block) {
      if (!scanner.acceptWord('values')) scanner.unexpected("a block's label, such as `entry:`");
      scanner.list(() => this.value());
    } else if (scanner.accept('->')) this.edges(this.block, offset);
    else this.statement(this.block, offset);
  }

  private openBlock(key: string, offset: number): void {
    readCount(this.scanner);
    this.block = this.declared.blocks.get(key);
    this.stage = 'phis';
    this.offsets.block.push(offset);
  }

  private edges(block: BlockBuilder, offset: number): void {
    this.stage = 'edges';
    this.offsets.edges[block.id] = offset;
    this.scanner.list(() => block.edge(this.blockReference(), this.bracketed(EDGE_ATTRIBUTES, {}) as EdgeOptions));
  }

  private operands(specs: OperandSpec[], offsets: number[], leading: boolean): void {
    const { scanner } = this;
    scanner.list(() => {
      if (specs.length === LIMITS.operands) scanner.fail(`an instruction can have at most ${LIMITS.operands} operands`);
      offsets.push(scanner.offset);
      const defines = leading || scanner.acceptWord('def');
      const spec = defines ? { def: this.value() } : { use: scanner.acceptWord('undef') ? NONE : this.value() };
      specs.push(this.bracketed(OPERAND_ATTRIBUTES, spec) as unknown as OperandSpec);
    });
  }

  private statement(block: BlockBuilder, offset: number): void {
    const { scanner } = this;
    if (this.stage === 'edges') scanner.fail("a block's edges come last; is a label missing before this line?");
    const specs: OperandSpec[] = [];
    const offsets: number[] = [];
    if (scanner.at('%')) {
      this.operands(specs, offsets, true);
      scanner.expect('=');
    }
    if (scanner.acceptWord('phi')) return this.phi(block, specs, offset);
    this.stage = 'instructions';
    const isCopy = scanner.at('word') && scanner.text === 'copy';
    const opcode = scanner.name('an opcode');
    if (!scanner.atLineEnd() && !scanner.at('!')) this.operands(specs, offsets, false);
    const options = this.marked(INSTRUCTION_ATTRIBUTES);
    if (isCopy) options.copy = true;
    scanner.placed(offset, () => block.emit(opcode, specs, options as InstructionOptions));
    this.offsets.instruction.push(offset);
    this.offsets.operand.push(...offsets);
  }

  private phi(block: BlockBuilder, specs: readonly OperandSpec[], offset: number): void {
    const { scanner } = this;
    const [result] = specs;
    if (this.stage !== 'phis') scanner.fail("a block's phis come before its instructions", offset);
    if (specs.length !== 1 || !('def' in result) || Object.keys(result).length > 1) {
      return scanner.fail('a phi defines one value, without constraints', offset);
    }
    block.phi(
      result.def,
      scanner.atLineEnd() ? [] : scanner.list(() => [this.blockReference(), this.value()] as const),
    );
    this.offsets.phi.push(offset);
  }
}

/** Reads from just after the word `function` to just after the closing brace's line, and validates the result. */
export function parseFunction(scanner: Scanner, target: Target): MachineFunction {
  return new FunctionParser(scanner, target).parse();
}
