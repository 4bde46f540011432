/** The statements that hold no others, each of a kind that has troubled register allocators. */
import type { Random } from '@spillway/testing/internal';
import { Expressions, type Variable } from './expressions.js';
import { FAMILIES, scalarOf, typesNamed, weightOf, WORD, type Type } from './types.js';

export interface Callee {
  readonly name: string;
  readonly result: Type;
  readonly parameters: readonly Type[];
}

const VARIADIC_KINDS: Readonly<Record<string, string>> = { u32: 'w', u64: 'q', f64: 'd', fmax: 'l' };
const SCALARS = FAMILIES.flat().filter(({ lanes }) => lanes === 1);
const STRUCTURES = {
  Mixed: typesNamed('f64 u32 f32'),
  Quad: typesNamed('f32 f32 f32 f32'),
  Large: typesNamed('u32 u32 u64 u16'),
};

export class SimpleStatements {
  readonly values: Expressions;

  constructor(
    private readonly random: Random,
    private readonly variables: readonly Variable[],
    private readonly callees: readonly Callee[],
    /** About how many operations the function has left to spend. */
    public budget: number,
  ) {
    this.values = new Expressions(random, variables);
  }

  any(): string {
    return this.random.chance(0.5) ? this.assignment() : this.special();
  }

  /** Through a pointer in one case of three. */
  call({ name, parameters }: Callee): string {
    const inputs = parameters.map((type) => this.values.operand(type));
    return `${name}${this.random.chance(0.3) ? '_pointer' : ''}(${inputs.join(', ')})`;
  }

  target(): Variable {
    const variable = this.random.pick(this.variables);
    this.budget -= weightOf(variable.type) / 4;
    return variable;
  }

  word(): string {
    return this.values.operand(WORD);
  }

  /** Evaluates a word, which may have side effects, and makes some variable depend on it. */
  absorb(word: string): string {
    const { name, type } = this.target();
    const other = Expressions.fromWord(type, 'word');
    return `{ u32 word = ${word}; ${name} = ${type.isFloat ? `(${name} + ${other}) / 2` : `${name} ^ ${other}`}; }`;
  }

  private assignment(): string {
    const { name, type } = this.target();
    if (type.lanes > 1 && this.random.chance(0.2))
      return `${name}[${this.random.below(type.lanes)}] = ${this.values.of(scalarOf(type))};`;
    return `${name} = ${this.values.of(type)};`;
  }

  private special(): string {
    const { random } = this;
    const kinds = [
      (): string => this.absorb('draw()'),
      (): string => `note(${Expressions.toWord(this.target())});`,
      (): string => this.rotation(),
      (): string => this.variadicCall(),
      (): string => this.ownCall(),
      (): string => this.ownCall(),
      (): string => this.floatCall(),
      (): string => this.floatCall(),
      (): string => {
        const cell = `shared_${random.pick(['u8', 'u16', 'u32', 'widest'])}`;
        return this.absorb(`${random.pick(['FETCH_ADD', 'FETCH_XOR', 'REPLACE'])}(${cell}, (${this.word()}))`);
      },
      (): string => this.assembly(),
      (): string => this.assembly(),
      (): string => 'DESTROY;',
      (): string => this.access(),
      (): string => this.access(),
      (): string => this.carries(),
      (): string => this.structureCall(),
      (): string => this.machineState(),
    ];
    return random.pick(kinds)();
  }

  private rotation(): string {
    const { name, type } = this.target();
    const others = this.random
      .some(this.variables, 0.6)
      .filter((own) => own.type.name === type.name && own.name !== name);
    const ring = [name, ...others.slice(0, 4).map((own) => own.name), 'first'];
    return `{ ${type.name} first = ${name}; ${ring
      .slice(1)
      .map((next, index) => `${ring[index]} = ${next};`)
      .join(' ')} }`;
  }

  private variadicCall(): string {
    const passable = SCALARS.filter(({ name }) => name in VARIADIC_KINDS);
    const types = Array.from({ length: this.random.between(1, 10) }, () => this.random.pick(passable));
    const kinds = types.map(({ name }) => VARIADIC_KINDS[name]).join('');
    this.budget -= types.length / 2;
    return this.absorb(`total("${kinds}", ${types.map((type) => this.values.operand(type)).join(', ')})`);
  }

  private ownCall(): string {
    if (this.callees.length === 0) return this.absorb(`same(${this.word()})`);
    const callee = this.random.pick(this.callees);
    const made = { name: 'made', type: callee.result };
    const alike = this.variables.filter(({ type }) => type.name === callee.result.name);
    this.budget -= callee.parameters.length / 2;
    const use = alike.length > 0 ? `${this.random.pick(alike).name} = made;` : this.absorb(Expressions.toWord(made));
    return `{ ${made.type.name} made = ${this.call(callee)}; ${use} }`;
  }

  /** One constant as a factor and under a mask. No float register outlives a call on x86, so each use reads memory. */
  private floatCall(): string {
    const { name, type } = this.target();
    if (!type.isFloat || type.lanes > 1) return this.absorb(`same(${this.word()})`);
    const [constant, bound] = [this.values.constant(type), this.values.operand(type)];
    const steps = [`${name} * ${constant} / 16`, `${name} / 4 + (${name} > ${bound} ? ${constant} : 0)`];
    const body = steps.map((step) => `${name} = ${step}; ${name} -= same_float(0.5f);`).join(' ');
    return `for (u32 left = same(2); left > 0; left--) { ${body} }`;
  }

  private assembly(): string {
    const { random } = this;
    const { name, type } = this.target();
    const words = `u32 made, a = ${this.word()}, b = ${this.word()};`;
    const place = type.lanes * type.bits === 128 && type.lanes > 1 ? 'VECTOR_REGISTER' : '"+m"';
    const body = random.pick([
      'ADD_EARLY(made, a, b); CHECK(made == a + b);',
      'ADD_FIXED(made, a, b); CHECK(made == a + b);',
      'IS_BELOW(made, a, b); CHECK(made == (a < b));',
      'u16 half = a; SWAP_BYTES(half); made = half;',
      `made = ${this.word()}; __asm__ volatile("" : "+r"(made), "+r"(a), "+r"(b)); made += a ^ b;`,
      `made = a; __asm__ volatile("" : ${place}(${type.name === 'u128' ? 'b' : name}), "+r"(made));`,
    ]);
    return `{ ${words} ${body} ${this.absorb('made')} }`;
  }

  private access(): string {
    const { name, type } = this.target();
    const [from, to] = [0, 1].map(() => `stored_${type.name}[${this.word()} & 7]`);
    if (this.random.chance(0.7)) return `${to} = ${this.values.of(type)}; ${name} = ${from};`;
    const size = this.random.pick([7, 24, 64, 130, `${this.word()} & 31`]);
    const copy = `__builtin_memcpy(bytes + (${this.word()} & 15), bytes + 256, ${size});`;
    return `bytes[256 + (${this.word()} & 7)] = ${this.word()}; ${copy} ${this.absorb(`bytes[${this.word()} & 15]`)}`;
  }

  /** The flags are live from one step to the next. */
  private carries(): string {
    const steps = Array.from({ length: this.random.between(2, 4) }, (_, index) => {
      const operation = this.random.pick(['addc', 'addc', 'subc']);
      return `u32 limb${index} = __builtin_${operation}(${this.word()}, ${this.word()}, carry, &carry);`;
    });
    const first = `u32 low; unsigned carry = __builtin_${this.random.pick(['add', 'mul'])}_overflow(${this.word()}, ${this.word()}, &low);`;
    const all = ['low', 'carry', ...steps.map((_, index) => `limb${index}`)].join(' ^ ');
    return `{ ${first} ${steps.join(' ')} ${this.absorb(all)} }`;
  }

  private structureCall(): string {
    const [name, types] = this.random.pick(Object.entries(STRUCTURES));
    const members = types.map((type, index) => Expressions.toWord({ name: `made.${'abcd'[index]}`, type }));
    const input = `(${name}){${types.map((type) => this.values.operand(type)).join(', ')}}`;
    return `{ ${name} made = stir_${name}(${input}, ${this.word()}); ${this.absorb(members.join(' + '))} }`;
  }

  /** What the machine keeps in registers of its own. */
  private machineState(): string {
    return this.random.pick([
      (): string => this.absorb(`own_word += ${this.word()}`),
      (): string => this.absorb(`own_words[${this.word()} & 3] ^= ${this.word()}`),
      (): string => 'CHECK(same(__builtin_return_address(0) != 0));',
      (): string => 'CHECK(same(__builtin_frame_address(0) != 0));',
    ])();
  }
}
