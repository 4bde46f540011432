/**
 * Expressions without side effects or undefined behaviour. Integers are unsigned, and every float operation keeps its
 * result within 64 of zero, so there is never a NaN, whose bits would differ between builds.
 */
import type { Random } from '@spillway/testing/internal';
import { scalarOf, WORD, type Type } from './types.js';

export interface Variable {
  readonly name: string;
  readonly type: Type;
}

/** Few, so that one constant has several uses of several kinds. */
const FLOATS = ['1.5', '0.25', '-3.0', '1.0', '0.0', '0.1', '7.75'];
const INTEGERS = ['0u', '1u', '~0u', '24u', '255u', '4100u', '0x12345678u', '0x9e3779b97f4a7c15ull'];

export class Expressions {
  constructor(
    private readonly random: Random,
    readonly variables: readonly Variable[],
  ) {}

  /** A value of the type, made from a word that is evaluated once. */
  static fromWord(type: Type, word: string): string {
    const lane = type.isFloat
      ? `((${type.lane})(int16_t)(${word}) / 1024)`
      : `(${type.lane})((${type.lane})(${word}) * ${type.bits > 32 ? '0x1234567890abcdull' : '1u'})`;
    if (type.lanes === 1) return lane;
    return `((${type.name}){${Array.from({ length: type.lanes }, (_, index) => index).join(', ')}} + ${lane})`;
  }

  /** A word that depends on all of the variable. */
  static toWord({ name, type }: Variable): string {
    if (type.lanes > 1) {
      const lanes = Array.from({ length: type.lanes }, (_, index) => ({
        name: `${name}[${index}]`,
        type: scalarOf(type),
      }));
      return `(${lanes.map((lane, index) => `${Expressions.toWord(lane)} * ${2 * index + 1}`).join(' + ')})`;
    }
    if (type.isFloat) return `(u32)(int32_t)(${name} * 1048576.0f)`;
    return `(u32)(${[0, 32, 64, 96].flatMap((shift) => (shift < type.bits ? `${name} >> ${shift}` : [])).join(' ^ ')})`;
  }

  condition(): string {
    const { random } = this;
    const scalar = this.scalar();
    if (random.chance(0.4)) return `(${this.operand(WORD)} >> ${random.below(8)} & 1)`;
    return `(${scalar.name} ${random.pick(['<', '>', '>=', '!='])} ${this.operand(scalar.type)})`;
  }

  /** A variable, converted if need be, or a constant. */
  operand(type: Type): string {
    const { random } = this;
    const alike = this.variables.filter((variable) => variable.type.name === type.name);
    if (alike.length > 0 && random.chance(0.7)) return random.pick(alike).name;
    if (random.chance(0.5)) return this.constant(type);
    const scalar = this.scalar();
    if (type.lanes > 1) return `((${type.name}){0} + ${this.operand(scalarOf(type))})`;
    if (type.isFloat === scalar.type.isFloat) return `(${type.name})${scalar.name}`;
    return Expressions.fromWord(type, Expressions.toWord(scalar));
  }

  of(type: Type): string {
    const [a, b, c] = [0, 1, 2].map(() => this.operand(type));
    const { random } = this;
    const forms = type.isFloat ? this.floatForms(type, a, b) : this.integerForms(type, a, b, c);
    forms.push(`${this.condition()} ? ${a} : ${b}`);
    if (type.lanes > 1) {
      const order = Array.from({ length: type.lanes }, () => random.below(2 * type.lanes));
      forms.push(`__builtin_shufflevector(${a}, ${b}, ${order.join(', ')})`);
    }
    return `(${type.name})(${random.pick(forms)})`;
  }

  private floatForms(type: Type, a: string, b: string): string[] {
    const number = (text: string): string => `(${type.lane})${text}`;
    const constant = this.constant(type);
    const fused = `__builtin_elementwise_fma(${a} / 16, ${b} / 16, ${this.operand(type)} / 2)`;
    return [
      `${a} * ${number('0.25')} + ${b} * ${number('0.5')} + ${constant}`,
      `(${a} - ${b}) / ${number('-3.0')} + ${constant}`,
      `${a} * ${b} / ${number('128')} - ${constant}`,
      `${a} * ${constant} / ${number('8')}`,
      `${a} * ${number('0.25')} + (${this.condition()} ? ${constant} : (${type.name}){0})`,
      `__builtin_elementwise_copysign(${a}, ${b})`,
      `-__builtin_elementwise_abs(${a})`,
      // Only these have a library function on every machine.
      ...(['f32', 'f64'].includes(type.lane) ? [fused, `-${fused}`] : []),
    ];
  }

  private integerForms(type: Type, a: string, b: string, c: string): string[] {
    const { random } = this;
    // A narrow scalar would be promoted to a signed int, which can overflow.
    const wide = type.lanes === 1 ? `1u * ${a}` : a;
    const count = `(${type.lane})(${this.operand(WORD)} & ${type.bits - 1})`;
    const turn = random.between(1, type.bits - 1);
    const forms = [
      `${wide} ${random.pick(['+', '-', '*', '^'])} ${b}`,
      `${wide} + (${b} ${random.pick(['&', '|', '^'])} ${c})`,
      `(${wide} ${random.pick(['<<', '>>'])} ${count}) + ${b}`,
      `(${wide} << ${turn} | ${a} >> ${type.bits - turn}) ^ ${b}`,
      `__builtin_elementwise_${random.pick(['min', 'max', 'add_sat', 'sub_sat'])}(${a}, ${b})`,
    ];
    if (type.lanes > 1) forms.push(`((${type.name})(${a} > ${b}) & ${c}) + ${a}`);
    if (type.lanes === 1)
      forms.push(`${wide} + ${this.condition()}`, `${wide} + (${b} >> ${type.bits > 8 ? 8 : 1} & 255)`);
    if (type.lanes === 1 && type.bits <= 64) {
      forms.push(`${wide} ${random.pick(['/', '%'])} (${b} | 1) + ${c}`);
      forms.push(`${wide} + __builtin_${random.pick(['clzg', 'ctzg', 'popcountg'])}((${type.name})(${b} | 4))`);
    }
    return forms;
  }

  constant(type: Type): string {
    const { random } = this;
    const lane = (): string => `(${type.lane})${random.pick(type.isFloat ? FLOATS : INTEGERS)}`;
    if (type.lanes === 1) return lane();
    const lanes = random.chance(0.5)
      ? Array<string>(type.lanes).fill(lane())
      : Array.from({ length: type.lanes }, lane);
    return `((${type.name}){${lanes.join(', ')}})`;
  }

  /** A scalar variable, or a lane of a vector. */
  private scalar(): Variable {
    const { name, type } = this.random.pick(this.variables);
    return type.lanes === 1
      ? { name, type }
      : { name: `${name}[${this.random.below(type.lanes)}]`, type: scalarOf(type) };
  }
}
