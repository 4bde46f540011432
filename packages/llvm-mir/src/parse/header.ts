import { WRONG_STAGE } from '../machine/opcodes.js';
import { fail, type Source } from './source.js';

interface Section {
  readonly start: number;
  readonly end: number;
}

const YAML_ESCAPES = '0abtnvfre';
const YAML_CONTROLS = '\0\x07\b\t\n\v\f\r\x1b';

function unescapeYaml(_: string, code: string): string {
  if (code.length > 1) return String.fromCodePoint(Math.min(parseInt(code.slice(1), 16), 0x10ffff));
  return YAML_CONTROLS[YAML_ESCAPES.indexOf(code)] ?? code;
}

/** The name in a function's YAML document. */
export function readName(source: Source): string {
  const found = /^name:[ \t]*(?:'((?:[^'\n]|'')*)'|"((?:[^"\\\n]|\\.)*)"|(\S+))/m.exec(source.text);
  if (!found) fail(source, 0, 'a machine function needs a "name:"');
  const [, singleQuoted, doubleQuoted, plain] = found;
  return (
    plain ?? singleQuoted?.replaceAll("''", "'") ?? doubleQuoted.replace(/\\(x\w\w|u\w{4}|U\w{8}|.)/g, unescapeYaml)
  );
}

/** The keys of a function's YAML document, up to its body. LLVM prints them in a fixed style, so lines suffice. */
export class Header {
  readonly sections = new Map<string, Section>();
  /** Where the first line of the body starts. */
  readonly bodyStart: number;

  constructor(private readonly source: Source) {
    const { text } = source;
    const keys = /\n([A-Za-z_]\w*):/g;
    let found = keys.exec(text);
    while (found && found[1] !== 'body') {
      const next = keys.exec(text);
      if (this.sections.has(found[1])) fail(source, found.index + 1, `"${found[1]}" appears twice`);
      this.sections.set(found[1], { start: found.index + 1, end: (next?.index ?? text.length) + 1 });
      found = next;
    }
    if (!found) fail(source, 0, 'the function has no "body:"; the file may be cut short');
    this.bodyStart = text.indexOf('\n', found.index + 1) + 1 || text.length;
    this.refuseOtherMir();
  }

  /** The key's line and those nested under it; empty if it is absent. */
  text(key: string): string {
    const section = this.sections.get(key);
    return section ? this.source.text.slice(section.start, section.end) : '';
  }

  isTrue(key: string): boolean {
    return /^\w+:\s*true/.test(this.text(key));
  }

  private refuse(key: string, cause: string): never {
    return fail(this.source, this.sections.get(key)?.start ?? 0, cause);
  }

  private refuseOtherMir(): void {
    const isOlder =
      this.sections.has('hasEHCatchret') ||
      (this.sections.has('hasWinCFI') && !this.sections.has('noPhis')) ||
      /savePoint:[ \t]*'/.test(this.text('frameInfo'));
    if (isOlder) this.refuse('hasWinCFI', 'this MIR is from an older LLVM; make it with llc from LLVM 22');
    if (this.isTrue('noVRegs')) this.refuse('noVRegs', `registers are already allocated: ${WRONG_STAGE}`);
    if (this.isTrue('isSSA')) this.refuse('isSSA', `the function is still in SSA form: ${WRONG_STAGE}`);
    if (this.isTrue('hasEHFunclets')) this.refuse('hasEHFunclets', 'exception funclets are not supported');
  }
}
