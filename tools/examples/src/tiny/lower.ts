/** Instruction selection: from expressions to x86-64 instructions on as many values as we like. */
import { FunctionBuilder, InputError, type BlockBuilder, type BuiltFunction, type Value } from '@spillway/ir';
import { findTarget } from '@spillway/target-descriptions';
import { asName, type Definition, type Expression } from './parse.js';

export const target = findTarget('x86-64')!;

/** Each instruction carries its assembly, with `{0}`, `{1}` and so on for its operands. */
export type Template = string;

const ARGUMENT_REGISTERS = ['rdi', 'rsi', 'rdx', 'rcx', 'r8', 'r9'];

function argumentRegister(index: number): string {
  if (index >= ARGUMENT_REGISTERS.length) throw new InputError('a function takes at most six arguments');
  return ARGUMENT_REGISTERS[index];
}

/** The names of each function's parameters. */
export type Signatures = ReadonlyMap<string, readonly string[]>;

class Lowering {
  readonly builder: FunctionBuilder<Template>;
  private block: BlockBuilder<Template>;
  private readonly lists = new Set<Value>();
  private readonly variables = new Map<string, Value>();

  constructor(
    { name, parameters, body }: Definition,
    private readonly signatures: Signatures,
  ) {
    this.builder = new FunctionBuilder<Template>(target, name);
    this.block = this.builder.block('entry');
    const incoming = parameters.map((parameter, at) => ({
      def: this.variable(parameter),
      fixed: argumentRegister(at),
    }));
    this.block.emit('arguments', incoming);
    const result = this.sequence(body);
    this.block.emit('ret', [{ use: result, fixed: 'rax' }], { terminator: true, data: 'jmp {exit}' });
    if (this.lists.has(result) !== name.endsWith('_list')) {
      throw new InputError(`${name} must return a list exactly if its name ends in _list`);
    }
  }

  private temporary(): Value {
    return this.builder.value('gr64');
  }

  /** Holds a list if its name says so, and otherwise a number. */
  private named(name: string, label?: string): Value {
    const reference = name.endsWith('_list');
    const value = this.builder.value('gr64', label, { reference });
    if (reference) this.lists.add(value);
    return value;
  }

  private like(value: Value): Value {
    return this.lists.has(value) ? this.named('_list') : this.temporary();
  }

  private variable(name: string): Value {
    if (!this.variables.has(name)) this.variables.set(name, this.named(name, name));
    return this.variables.get(name)!;
  }

  private sequence(expressions: readonly Expression[]): Value {
    return expressions.map((each) => this.expression(each)).at(-1) ?? this.constant(0n);
  }

  private expression(expression: Expression | undefined): Value {
    if (typeof expression === 'bigint') return this.constant(expression);
    if (expression === 'nil') return this.nil();
    if (typeof expression !== 'object') return this.read(asName(expression));
    const [head, ...rest] = expression;
    if (head === 'set') return this.assign(asName(rest[0]), this.sequence(rest.slice(1)));
    if (head === 'if') return this.choose(rest[0], rest.slice(1, 2), rest.slice(2));
    if (head === 'while') return this.loop(rest[0], rest.slice(1));
    const operands = rest.map((each) => this.expression(each));
    if (head === 'head' || head === 'tail') return this.field(head, operands);
    if (typeof head !== 'string' || !/^[-+*/%<=]$/.test(head))
      return this.call(asName(head), this.checked(asName(head), operands));
    if (operands.some((each) => this.lists.has(each))) throw new InputError(`${head} needs numbers`);
    if (operands.length < 2) throw new InputError(`${head} needs two operands`);
    return operands.reduce((left, right) => this.binary(head, left, right));
  }

  private constant(number: bigint): Value {
    const result = this.temporary();
    this.block.emit('mov', [{ def: result }], { rematerializable: true, data: `mov {0}, ${number}` });
    return result;
  }

  private nil(): Value {
    const result = this.named('_list');
    this.block.emit('nil', [{ def: result }], { rematerializable: true, data: 'mov {0}, 0' });
    return result;
  }

  private field(name: 'head' | 'tail', [list]: readonly Value[]): Value {
    if (!this.lists.has(list)) throw new InputError(`${name} needs a list`);
    const result = name === 'tail' ? this.like(list) : this.temporary();
    this.block.emit(name, [{ def: result }, { use: list }], { data: `mov {0}, [{1} + ${name === 'tail' ? 8 : 0}]` });
    return result;
  }

  /** The copy keeps the old value if the variable is set before the result is used. */
  private read(name: string): Value {
    const result = this.named(name);
    this.block.copy(result, this.variable(name));
    return result;
  }

  private assign(name: string, value: Value): Value {
    this.block.copy(this.variable(name), value);
    return value;
  }

  private binary(operator: string, left: Value, right: Value): Value {
    if (operator === '/' || operator === '%') return this.divide(left, right)[operator === '/' ? 0 : 1];
    if (operator === '<' || operator === '=') return this.compare(operator === '<' ? 'setl' : 'sete', left, right);
    return this.arithmetic(operator === '+' ? 'add' : operator === '-' ? 'sub' : 'imul', left, right);
  }

  private arithmetic(opcode: string, left: Value, right: Value): Value {
    const result = this.temporary();
    const commutable = opcode !== 'sub';
    const operands = [
      { def: result, tied: 1 },
      { use: left, commutable },
      { use: right, commutable, memory: true },
    ];
    this.block.emit(opcode, operands, { writesFlags: true, data: `${opcode} {0}, {2}` });
    return result;
  }

  private divide(dividend: Value, divisor: Value): [Value, Value] {
    const [quotient, remainder] = [this.temporary(), this.temporary()];
    const operands = [
      { def: quotient, fixed: 'rax' },
      { def: remainder, fixed: 'rdx', earlyClobber: true },
      { use: dividend, fixed: 'rax' },
      { use: divisor, memory: true },
    ];
    this.block.emit('idiv', operands, { writesFlags: true, data: 'cqo; idiv {3}' });
    return [quotient, remainder];
  }

  private compare(set: string, left: Value, right: Value): Value {
    const [byte, result] = [this.temporary(), this.temporary()];
    this.block.emit('cmp', [{ use: left }, { use: right, memory: true }], { writesFlags: true, data: 'cmp {0}, {1}' });
    this.block.emit(set, [{ def: byte, part: 'sub_8bit' }], { readsFlags: true, data: `${set} {0}` });
    this.block.emit('movzx', [{ def: result }, { use: byte, part: 'sub_8bit' }], { data: 'movzx {0}, {1}' });
    return result;
  }

  /** A list that is passed as a number would be in no stack map, and a number that is passed as a list would be followed. */
  private checked(name: string, values: readonly Value[]): readonly Value[] {
    this.signatures.get(name)?.forEach((parameter, at) => {
      const wantsList = parameter.endsWith('_list');
      if (wantsList === this.lists.has(values[at])) return;
      throw new InputError(`argument ${at + 1} of ${name} must be a ${wantsList ? 'list' : 'number'}`);
    });
    return values;
  }

  private call(name: string, values: readonly Value[]): Value {
    const result = this.named(name === 'cons' ? '_list' : name);
    const outgoing = values.map((value, at) => ({ use: value, fixed: argumentRegister(at) }));
    const effects = { calls: 'sysv', safepoint: true, writesFlags: true, data: `call tiny_${name}` };
    this.block.emit('call', [{ def: result, fixed: 'rax' }, ...outgoing], effects);
    return result;
  }

  /** Ends the current block, and returns the blocks for a condition that holds and for one that is zero. */
  private branch(condition: Expression, probability: number): [BlockBuilder<Template>, BlockBuilder<Template>] {
    const operands = [{ use: this.expression(condition), memory: true }];
    const [yes, no] = [this.builder.block(), this.builder.block()];
    this.block.emit('branch', operands, { terminator: true, writesFlags: true, data: 'cmp {0}, 0; jne {taken}' });
    this.block.edge(yes, { probability });
    this.block.edge(no);
    return [yes, no];
  }

  private choose(condition: Expression, ...arms: (readonly Expression[])[]): Value {
    const ends = this.branch(condition, 0.5).map((start, index) => {
      this.block = start;
      return { value: this.sequence(arms[index]), block: this.block };
    });
    // With a list in one arm and a number in the other, it is only a statement.
    const agree = this.lists.has(ends[0].value) === this.lists.has(ends[1].value);
    const result = this.like(ends[0].value);
    this.block = this.builder.block();
    for (const { value, block } of ends) {
      if (agree) block.copy(result, value);
      block.edge(this.block);
    }
    return agree ? result : this.constant(0n);
  }

  private loop(condition: Expression, body: readonly Expression[]): Value {
    const head = this.builder.block();
    this.block.edge(head);
    this.block = head;
    const [inside, after] = this.branch(condition, 0.9);
    this.block = inside;
    this.sequence(body);
    this.block.edge(head);
    this.block = after;
    return this.constant(0n);
  }
}

export function lower(definition: Definition, signatures: Signatures): BuiltFunction<Template> {
  return new Lowering(definition, signatures).builder.build();
}
