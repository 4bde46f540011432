import { encodingOf } from '../encoding.js';
import { InputError } from '../errors.js';
import { OperandFlag, type MachineFunction } from '../function.js';
import { NONE, type Block, type RegisterClass, type Value } from '../ids.js';
import { bankOfRegister, type RegisterSet, type Target } from '../target.js';
import { validate } from '../validate/validate.js';
import { emptyBlock, fromDraft, type Draft, type DraftBlock, type DraftOperand } from './draft.js';
import {
  INSTRUCTION_SWITCHES,
  OPERAND_SWITCHES,
  type EdgeOptions,
  type FunctionOptions,
  type InstructionOptions,
  type OperandSpec,
  type ValueOptions,
} from './specs.js';
import { TargetNames } from './target-names.js';

/** A function with the `data` that each of its instructions was given. */
export interface BuiltFunction<Data = unknown> extends MachineFunction {
  readonly data: readonly (Data | undefined)[];
}

export interface BlockBuilder<Data = unknown> {
  readonly id: Block;
  /** Appends an instruction. */
  emit(opcode: string, operands?: readonly OperandSpec[], options?: InstructionOptions<Data>): void;
  /** Appends a copy within one bank, which the allocator turns into a move or into nothing. */
  copy(to: Value, from: Value): void;
  /** Adds a phi, at any time. Code that assigns to a value in several places needs none. */
  phi(value: Value, inputs: Iterable<readonly [BlockBuilder<Data>, Value]>): void;
  /** Adds a successor. */
  edge(to: BlockBuilder<Data>, options?: EdgeOptions): void;
}

const OPERAND_KEYS = new Set([
  'def',
  'use',
  'class',
  'fixed',
  'part',
  'tied',
  'follows',
  'hint',
  'fixedSlot',
  'memorySize',
  'memoryAlignment',
  ...OPERAND_SWITCHES.map((s) => s.option),
]);
const INSTRUCTION_KEYS = new Set([
  'calls',
  'clobbers',
  'shortForms',
  'data',
  ...INSTRUCTION_SWITCHES.map((s) => s.option),
]);
const FUNCTION_KEYS = new Set(['convention', 'reserved', 'returnsTwice', 'objective', 'encoding']);
const VALUE_KEYS = new Set(['reference']);
const EDGE_KEYS = new Set(['probability', 'unsplittable']);

/** A misspelt constraint would otherwise be dropped in silence, and give wrong code. */
function checkKeys(options: object, known: ReadonlySet<string>): void {
  for (const key in options) {
    if (!known.has(key)) throw new InputError(`there is no option ${key}; the options are ${[...known].join(', ')}`);
  }
}

function flagsOf(options: object, switches: readonly { flag: number; option: string }[]): number {
  let flags = 0;
  for (const { flag, option } of switches) if ((options as Record<string, unknown>)[option]) flags |= flag;
  return flags;
}

/** A column would round or wrap anything else. */
function wholeNumber(what: string, given: number | undefined): number | undefined {
  if (given === undefined || (given === (given | 0) && given >= 0)) return given;
  throw new InputError(`${what} must be a whole number from 0 to ${2 ** 31 - 1}, not ${given}`);
}

/** Completes ties that only one of the two operands gave. */
function joinTies(operands: readonly DraftOperand[]): void {
  operands.forEach(({ tie }, index) => {
    if (tie === NONE) return;
    const partner = operands[tie];
    if (!partner) throw new InputError(`operand ${index} is tied to operand ${tie}, which does not exist`);
    if (partner.tie !== NONE && partner.tie !== index) throw new InputError(`operand ${tie} is tied to two others`);
    partner.tie = index;
  });
}

/** Makes one function. Blocks may be filled in any order; the first that is made is the entry. */
export class FunctionBuilder<Data = unknown> {
  private readonly names: TargetNames;
  private readonly draft: Draft;
  private readonly blocks: BlockBuilder<Data>[] = [];
  private readonly data: (Data | undefined)[][] = [];
  private entries: BlockBuilder<Data> | undefined;

  constructor(
    private readonly target: Target,
    name: string,
    options: FunctionOptions = {},
  ) {
    checkKeys(options, FUNCTION_KEYS);
    this.names = TargetNames.of(target);
    this.draft = {
      name,
      convention: options.convention === undefined ? 0 : this.names.convention(options.convention),
      reserved: this.names.registerSet(options.reserved ?? []),
      returnsTwice: options.returnsTwice ?? false,
      objective: options.objective,
      encoding: options.encoding,
      values: [],
      blocks: [],
    };
  }

  value(registerClass: string, name?: string, options: ValueOptions = {}): Value {
    checkKeys(options, VALUE_KEYS);
    const { reference } = options;
    return this.draft.values.push({ name, registerClass: this.names.registerClass(registerClass), reference }) - 1;
  }

  /**
   * Makes one of several entries, such as one from an interpreter into a loop. The first must be made before any other
   * block. Block 0 then only leads to the entries, and has no code.
   */
  entry(name?: string, count?: number, options: Pick<EdgeOptions, 'probability'> = {}): BlockBuilder<Data> {
    if (!this.entries && this.blocks.length > 0) throw new InputError('make the first entry before any other block');
    if (!this.entries) (this.entries = this.block()).emit('entries', [], { terminator: true, entries: true });
    const [root] = this.draft.blocks;
    if (count !== undefined) root.count = (root.count ?? 0) + count;
    const block = this.block(name, count);
    this.entries.edge(block, options);
    return block;
  }

  /** `count` is a measured number of executions: give it for every block or for none. */
  block(name?: string, count?: number): BlockBuilder<Data> {
    const block = emptyBlock(name, count);
    const id = this.draft.blocks.push(block) - 1;
    const data: (Data | undefined)[] = [];
    const builder: BlockBuilder<Data> = {
      id,
      emit: (opcode, operands = [], options = {}) => {
        this.append(block, opcode, operands, options);
        data.push(options.data);
      },
      copy: (to, from) => builder.emit('copy', [{ def: to }, { use: from }], { copy: true }),
      phi: (value, inputs) => {
        block.phis.push({
          value: this.own(value),
          inputs: Array.from(inputs, ([from, input]) => ({ block: this.idOf(from), value: this.own(input) })),
        });
      },
      edge: (to, options = {}) => {
        checkKeys(options, EDGE_KEYS);
        block.edges.push({
          target: this.idOf(to),
          probability: options.probability,
          unsplittable: !!options.unsplittable,
        });
      },
    };
    this.data.push(data);
    this.blocks.push(builder);
    return builder;
  }

  /** The validated function. Instructions are numbered block by block. */
  build(): BuiltFunction<Data> {
    const fn = { ...fromDraft(this.draft), data: this.data.flat() as (Data | undefined)[] };
    validate(fn, this.target);
    return fn;
  }

  private own(value: Value): Value {
    if (typeof value === 'number' && this.draft.values[value]) return value;
    throw new InputError(`${value} is not a value of function ${this.draft.name}`);
  }

  private idOf(block: BlockBuilder<Data>): Block {
    if (block && this.blocks[block.id] === block) return block.id;
    throw new InputError(`an edge or a phi names something that is not a block of function ${this.draft.name}`);
  }

  private append(block: DraftBlock, opcode: string, specs: readonly OperandSpec[], options: InstructionOptions): void {
    checkKeys(options, INSTRUCTION_KEYS);
    const operands = specs.map((spec) => this.operand(spec));
    joinTies(operands);
    const flags = flagsOf(options, INSTRUCTION_SWITCHES);
    block.instructions.push({ opcode, flags, clobbers: this.clobbers(options), forms: this.forms(options), operands });
  }

  private forms({ shortForms }: InstructionOptions): number | undefined {
    const count = encodingOf(this.draft, this.target).shortForms.length;
    return shortForms?.reduce((forms, form) => {
      if (Number.isInteger(form) && form >= 0 && form < count) return forms | (1 << form);
      throw new InputError(`there is no short form ${form}: this encoding of ${this.target.name} has ${count}`);
    }, 0);
  }

  private clobbers({ calls, clobbers }: InstructionOptions): RegisterSet | undefined {
    const listed = clobbers && this.names.registerSet(clobbers);
    if (calls === undefined) return listed;
    const called = this.target.conventions[this.names.convention(calls)].clobbers;
    return listed ? listed.map((mask, index) => mask | called[index]) : called;
  }

  private classOf(spec: OperandSpec, value: Value): RegisterClass {
    if (spec.class !== undefined) return this.names.registerClass(spec.class);
    if (value !== NONE) return this.draft.values[value].registerClass;
    const bank = spec.fixed === undefined ? NONE : bankOfRegister(this.names.register(spec.fixed));
    const { classes } = this.target;
    const [widest] = classes
      .filter((info) => info.bank === bank && (info.units ?? 1) === 1)
      .sort((a, b) => b.size - a.size);
    if (!widest) throw new InputError('an undefined use needs a class');
    return classes.indexOf(widest);
  }

  private operand(spec: OperandSpec): DraftOperand {
    if (typeof spec !== 'object' || spec === null || 'def' in spec === 'use' in spec) {
      throw new InputError('an operand is an object with either def or use, such as { use: value }');
    }
    checkKeys(spec, OPERAND_KEYS);
    const value = 'def' in spec ? this.own(spec.def) : spec.use === NONE ? NONE : this.own(spec.use);
    const registerClass = this.classOf(spec, value);
    const flags = flagsOf(spec, OPERAND_SWITCHES) | (spec.fixedSlot === undefined ? 0 : OperandFlag.Stack);
    return {
      value,
      flags: ('def' in spec ? OperandFlag.Def : 0) | flags,
      registerClass,
      part: spec.part === undefined ? NONE : this.names.part(this.target.classes[registerClass].bank, spec.part),
      fixed: spec.fixed === undefined ? NONE : this.names.register(spec.fixed),
      tie: spec.tied ?? NONE,
      memorySize: wholeNumber('a memory size', spec.memorySize),
      memoryAlignment: wholeNumber('a memory alignment', spec.memoryAlignment),
      follows: wholeNumber('the index of an operand to follow', spec.follows),
      hint: spec.hint === undefined ? NONE : this.names.register(spec.hint),
      fixedSlot: spec.fixedSlot,
    };
  }
}
