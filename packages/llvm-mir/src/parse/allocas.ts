/** What a local variable holds, as far as the stack protector cares. The greater goes nearer the canary. */
export enum Contents {
  Scalars,
  Array,
  Characters,
}

const TYPE_NAME = /%(?:[\w.$-]+|"[^"\n]*")/g;
const TYPE_DEFINITION = /^[ \t]*(%(?:[\w.$-]+|"[^"\n]*")) = type (.*)/gm;
const ALLOCA = /^[ \t]*%(?:[\w.$-]+|"[^"\n]*") = alloca (.*?), align /gm;

/** Reads the `alloca` instructions of a module's functions. */
export class Allocas {
  private readonly ofNamedType = new Map<string, Contents>();

  /** Takes one round for each level at which a type holds one that is defined after it. */
  constructor(module: string) {
    const definitions = [...module.matchAll(TYPE_DEFINITION)];
    for (let isChanged = true; isChanged;) {
      isChanged = false;
      for (const [, name, type] of definitions) {
        const contents = this.ofType(type);
        isChanged ||= contents > (this.ofNamedType.get(name) ?? Contents.Scalars);
        this.ofNamedType.set(name, contents);
      }
    }
  }

  /** In order, which is that of the ids of the function's stack objects. */
  of(body: string): Contents[] {
    return Array.from(body.matchAll(ALLOCA), ([, operands]) =>
      /, i\d+ \d+$/.test(operands) ? Contents.Characters : this.ofType(operands),
    );
  }

  private ofType(type: string): Contents {
    const own = type.includes(' x i8]')
      ? Contents.Characters
      : /\[\d+ x /.test(type)
        ? Contents.Array
        : Contents.Scalars;
    return (type.match(TYPE_NAME) ?? []).reduce(
      (most, name) => Math.max(most, this.ofNamedType.get(name) ?? most),
      own,
    );
  }
}
