/** The statements of one function: its control flow and its scopes, around simple statements. */
import type { Random } from '@spillway/testing/internal';
import { Expressions } from './expressions.js';
import type { SimpleStatements } from './simple-statements.js';
import type { Statement } from './statement.js';

const DEEPEST = 3;

export class Statements {
  private names = 0;
  private depth = 0;

  constructor(
    private readonly random: Random,
    private readonly simple: SimpleStatements,
    private readonly hasExceptions: boolean,
    /** Of the statements at this point, how many may throw. */
    private throwShare: number,
  ) {}

  /** As many as the budget allows. */
  all(): Statement[] {
    const list: Statement[] = [];
    while (this.simple.budget > 0) list.push(this.any());
    return list;
  }

  private nested(): Statement[] {
    this.depth++;
    const list = Array.from({ length: this.random.between(1, 7 - this.depth) }, () => this.any());
    this.depth--;
    return list;
  }

  private any(): Statement {
    const { random } = this;
    this.simple.budget--;
    if (random.chance(this.throwShare)) return [`throw_if(${this.simple.values.condition()}, ${this.simple.word()});`];
    if (this.simple.budget > 0 && this.depth < DEEPEST && random.chance(0.18)) return this.compound();
    return [this.simple.any()];
  }

  private compound(): Statement {
    const { random } = this;
    const { values } = this.simple;
    const name = `n${this.names++}`;
    const loop = (): Statement => [
      `for (u32 ${name} = same(${random.between(1, 3)}); ${name} > 0; ${name}--) {`,
      this.nested(),
      ...(random.chance(0.3) ? [`if ${values.condition()} ${random.pick(['break', 'continue'])};`, this.nested()] : []),
      '}',
    ];
    const kinds = [
      loop,
      loop,
      (): Statement => [`if ${values.condition()} {`, this.nested(), '} else {', this.nested(), '}'],
      (): Statement => [`if (__builtin_expect(${values.condition()}, 0)) {`, this.nested(), '}'],
      // A computed goto may not leave the scope of an array or a guard.
      (): Statement => (this.depth === 0 && random.chance(0.5) ? this.dispatch(name) : this.switch()),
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
    return [`switch (${this.simple.word()} % ${count + 1}) {`, cases, '}'];
  }

  private dispatch(name: string): Statement {
    const labels = Array.from({ length: this.random.between(2, 3) }, (_, index) => `${name}_${index}`);
    const next = (): string =>
      `if (${name} && ${name}--) goto *${name}_table[${this.simple.word()} % ${labels.length}];`;
    return [
      `{ static void *const ${name}_table[] = {&&${labels.join(', &&')}}; u32 ${name}; ${name} = same(3); ${next()}`,
      ...labels.flatMap((label) => [`${label}: {`, this.nested(), `} ${next()}`]),
      '}',
    ];
  }

  private frame(name: string): Statement {
    const alignment = this.random.pick([4, 16, 64, 256]);
    const count = this.random.chance(0.5) ? `${this.simple.word()} % 7 + 1` : `${this.random.pick([3, 40, 1200])}`;
    return [
      '{',
      `u32 ${name}[${count}] __attribute__((aligned(${alignment})));`,
      `fill(${name}, sizeof ${name} > 8 ? 3 : 1, ${alignment});`,
      this.nested(),
      this.simple.absorb(`${name}[0]`),
      '}',
    ];
  }

  /** Through `asm goto`, on the machines whose prelude has one. */
  private jump(name: string): Statement {
    const jump = this.random.pick([`JUMP_IF(taken, ${name});`, `COUNT_AND_JUMP_IF(${name}_count, taken, ${name});`]);
    return [
      `{ u32 ${name}_count = ${this.simple.word()}, taken = ${this.simple.values.condition()}; ${jump} {`,
      this.nested(),
      `} ${name}: ${this.simple.absorb(`${name}_count`)} }`,
    ];
  }

  /** A value that is known to the program but not to the compiler, and that must outlive the statements. */
  private witness(name: string): Statement {
    const [type, word] = [this.simple.target().type, this.random.below(2 ** 15)];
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
      const { type } = this.simple.target();
      const note = `note(${Expressions.toWord({ name: 'read', type })});`;
      return [`{ ${type.name} read = ${this.simple.values.of(type)}; leave_if(draw() % 4 == 0); ${note} }`];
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
    const outside = this.throwShare;
    this.throwShare = 0.25;
    const guard = this.random.chance(0.6) ? `u32 ${name} = ${this.simple.word()}; Guard guard(${name});` : '';
    const body = [...this.nested(), ...this.nested()];
    this.throwShare = outside;
    return [
      `try { Try trying; ${guard}`,
      body,
      '} catch (u32 thrown) {',
      this.simple.absorb('thrown'),
      this.nested(),
      '}',
    ];
  }
}
