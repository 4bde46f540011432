/** The statements of one function, each of a kind that has troubled register allocators. */
import type { Random } from '@spillway/testing/internal';
import { Expressions, type Variable } from './expressions.js';
import type { Statement } from './statement.js';
import { FAMILIES, scalarOf, weightOf, WORD, type Type } from './types.js';

export interface Callee {
  readonly name: string;
  readonly result: Type;
  readonly parameters: readonly Type[];
}

const DEEPEST = 3;
const VARIADIC_KINDS: Readonly<Record<string, string>> = { u32: 'w', u64: 'q', f64: 'd', fmax: 'l' };
const SCALARS = FAMILIES.flat().filter(({ lanes }) => lanes === 1);

export class Statements {
  private readonly values: Expressions;
  private names = 0;
  private depth = 0;
  /** Exceptions are caught in the function that throws them. */
  private isInTry = false;

  constructor(
    private readonly random: Random,
    private readonly variables: readonly Variable[],
    private readonly callees: readonly Callee[],
    private readonly hasExceptions: boolean,
    /** About how many operations are left to spend. */
    private budget: number,
  ) {
    this.values = new Expressions(random, variables);
  }

  /** As many as the budget allows. */
  all(): Statement[] {
    const list: Statement[] = [];
    while (this.budget > 0) list.push(this.any());
    return list;
  }

  /** Not through a pointer in one case of three. */
  call({ name, parameters }: Callee): string {
    const inputs = parameters.map((type) => this.values.operand(type));
    return `${name}${this.random.chance(0.3) ? '_pointer' : ''}(${inputs.join(', ')})`;
  }

  private nested(): Statement[] {
    this.depth++;
    const list = Array.from({ length: this.random.between(1, 7 - this.depth) }, () => this.any());
    this.depth--;
    return list;
  }

  private any(): Statement {
    const { random } = this;
    this.budget--;
    if (this.isInTry && random.chance(0.25)) return [`throw_if(${this.values.condition()}, ${this.word()});`];
    if (this.budget > 0 && this.depth < DEEPEST && random.chance(0.18)) return this.compound();
    return random.chance(0.6) ? this.assignment() : this.special();
  }

  private target(): Variable {
    const variable = this.random.pick(this.variables);
    this.budget -= weightOf(variable.type) / 4;
    return variable;
  }

  private word(): string {
    return this.values.operand(WORD);
  }

  /** Evaluates a word, which may have side effects, and makes some variable depend on it. */
  private absorb(word: string): string {
    const { name, type } = this.target();
    const other = Expressions.fromWord(type, 'word');
    return `{ u32 word = ${word}; ${name} = ${type.isFloat ? `(${name} + ${other}) / 2` : `${name} ^ ${other}`}; }`;
  }

  private assignment(): Statement {
    const { name, type } = this.target();
    if (type.lanes > 1 && this.random.chance(0.2))
      return [`${name}[${this.random.below(type.lanes)}] = ${this.values.of(scalarOf(type))};`];
    return [`${name} = ${this.values.of(type)};`];
  }

  private special(): Statement {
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
        const cell = `shared_${random.pick(['u8', 'u16', 'u32', 'u64'])}`;
        return this.absorb(`${random.pick(['FETCH_ADD', 'FETCH_XOR', 'REPLACE'])}(${cell}, (${this.word()}))`);
      },
      (): string => `{ u32 sum, a = ${this.word()}, b = ${this.word()}; ADD_EARLY(sum, a, b); CHECK(sum == a + b); }`,
      (): string => 'DESTROY;',
    ];
    return [random.pick(kinds)()];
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

  private compound(): Statement {
    const { random, values } = this;
    const name = `n${this.names++}`;
    const loop = (): Statement => [
      `for (u32 ${name} = same(${random.between(1, 3)}); ${name} > 0; ${name}--) {`,
      this.nested(),
      '}',
    ];
    const kinds = [
      loop,
      loop,
      (): Statement => [`if ${values.condition()} {`, this.nested(), '} else {', this.nested(), '}'],
      (): Statement => this.switch(),
      (): Statement => this.frame(name),
      (): Statement => this.jump(name),
      (): Statement => this.witness(name),
      (): Statement => (this.hasExceptions ? this.try(name) : this.longJump(name)),
    ];
    return random.pick(kinds)();
  }

  private switch(): Statement {
    const count = this.random.between(2, 6);
    this.depth++;
    const cases = Array.from({ length: count }, (_, index): Statement => {
      const body = [this.any(), this.any()];
      return [`case ${index}:;`, body, ...(this.random.chance(0.7) ? ['break;'] : [])];
    });
    this.depth--;
    return [`switch (${this.word()} % ${count + 1}) {`, cases, '}'];
  }

  private frame(name: string): Statement {
    const alignment = this.random.pick([4, 16, 64, 256]);
    const count = this.random.chance(0.5) ? `${this.word()} % 7 + 1` : `${this.random.pick([3, 40, 1200])}`;
    return [
      '{',
      `u32 ${name}[${count}] __attribute__((aligned(${alignment})));`,
      `fill(${name}, sizeof ${name} > 8 ? 3 : 1, ${alignment});`,
      this.nested(),
      this.absorb(`${name}[0]`),
      '}',
    ];
  }

  /** Through `asm goto`, on the machines whose prelude has one. */
  private jump(name: string): Statement {
    return [
      `{ u32 taken = ${this.values.condition()}; JUMP_IF(taken, ${name}); }`,
      '{',
      this.nested(),
      '}',
      `${name}:;`,
    ];
  }

  /** A value that is known to the program but not to the compiler, and that must outlive the statements. */
  private witness(name: string): Statement {
    const [type, word] = [this.random.pick(this.variables).type, this.random.below(2 ** 15)];
    const [kept, again] = [name, `${name}_again`].map((own) => Expressions.toWord({ name: own, type }));
    const made = Expressions.fromWord(type, `same(${word})`);
    return [
      `{ ${type.name} ${name} = ${made};`,
      this.nested(),
      `${type.name} ${name}_again = ${made}; CHECK(${kept} == ${again}); }`,
    ];
  }

  /** A variable that changes between the two returns has no defined value, so the first branch only reads. */
  private longJump(name: string): Statement {
    const reads = Array.from({ length: this.random.between(2, 6) }, (): Statement => {
      const { type } = this.target();
      const note = `note(${Expressions.toWord({ name: 'read', type })});`;
      return [`{ ${type.name} read = ${this.values.of(type)}; leave_if(draw() % 4 == 0); ${note} }`];
    });
    return [
      `{ static jmp_buf ${name}; landing = &${name};`,
      `if (!setjmp(${name})) {`,
      reads,
      '} else {',
      this.nested(),
      '} }',
    ];
  }

  private try(name: string): Statement {
    const wasInTry = this.isInTry;
    this.isInTry = true;
    const guard = this.random.chance(0.6) ? `u32 ${name} = ${this.word()}; Guard guard(${name});` : '';
    const body = [...this.nested(), ...this.nested()];
    this.isInTry = wasInTry;
    return [`try { ${guard}`, body, '} catch (u32 thrown) {', this.absorb('thrown'), this.nested(), '}'];
  }
}
