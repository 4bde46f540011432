import { InputError } from '../errors.js';

/** The bound keeps the matcher's stack small; a longer name is quoted. */
const WORD = /(?:[\p{L}\p{N}\p{M}_.$+]|-(?!>)){1,4096}/uy;
const SPACE = /[^\S\r\n]*(?:[#;][^\r\n]*)?/y;
const MARKS = '%:=,[](){}!~';
const LONGEST_QUOTATION = 40;

/** `word` is bare and `string` is quoted; both are names. Any other kind is the token's own text. */
export type TokenKind =
  'word' | 'string' | 'newline' | 'end' | '->' | '%' | ':' | '=' | ',' | '[' | ']' | '(' | ')' | '{' | '}' | '!' | '~';

/** A name as the scanner reads it back: bare if it can be, or else as a JSON string. */
export function quoteName(name: string): string {
  WORD.lastIndex = 0;
  return WORD.test(name) && WORD.lastIndex === name.length ? name : JSON.stringify(name);
}

/** Reads `.sir` text one token at a time. Places are offsets, turned into lines and columns only for an error. */
export class Scanner {
  kind: TokenKind = 'newline';
  text = '';
  offset = 0;
  private end = 0;

  constructor(
    private readonly source: string,
    private readonly fileName: string,
  ) {
    if (source.slice(0, 8).includes('\0')) this.fail('this is not UTF-8 text; if the file is UTF-16, save it as UTF-8');
    this.advance();
  }

  fail(cause: string, offset: number = this.offset): never {
    const lines = this.source.slice(0, offset).split(/\r\n?|\n/);
    const column = [...lines[lines.length - 1].replace(/^\uFEFF/, '')].length + 1;
    throw new InputError(`${this.fileName}:${lines.length}:${column}: ${cause}`);
  }

  /** Gives a place to the errors of code that knows of none. */
  placed<Result>(offset: number, action: () => Result): Result {
    try {
      return action();
    } catch (error) {
      if (error instanceof InputError) this.fail(error.message, offset);
      throw error;
    }
  }

  unexpected(wanted: string): never {
    if (this.kind === 'end') this.fail(`expected ${wanted}, but the file ends here; is it truncated?`);
    const found = this.kind === 'newline' ? 'the end of the line' : `\`${this.text.slice(0, LONGEST_QUOTATION)}\``;
    this.fail(`expected ${wanted}, but found ${found}`);
  }

  seek(offset: number): void {
    this.end = offset;
    this.advance();
  }

  at(kind: TokenKind): boolean {
    return this.kind === kind;
  }

  atName(): boolean {
    return this.kind === 'word' || this.kind === 'string';
  }

  atLineEnd(): boolean {
    return this.kind === 'newline' || this.kind === 'end';
  }

  accept(kind: TokenKind): boolean {
    if (this.kind !== kind) return false;
    this.advance();
    return true;
  }

  acceptWord(word: string): boolean {
    return this.text === word && this.accept('word');
  }

  expect(kind: TokenKind): void {
    if (!this.accept(kind)) this.unexpected(`\`${kind}\``);
  }

  name(wanted: string): string {
    if (!this.atName()) this.unexpected(wanted);
    const { text } = this;
    this.advance();
    return text;
  }

  number(wanted: string): number {
    if (this.kind !== 'word' || !/^[-+]?(\d+(\.\d*)?|\.\d+)(e[-+]?\d+)?$/i.test(this.text)) this.unexpected(wanted);
    return Number(this.name(wanted));
  }

  /** One or more items with commas between them. */
  list<Item>(item: () => Item): Item[] {
    const items = [item()];
    while (this.accept(',')) items.push(item());
    return items;
  }

  skipBlankLines(): void {
    while (this.kind === 'newline') this.advance();
  }

  endLine(): void {
    if (!this.atLineEnd()) this.unexpected('the end of the line');
    this.skipBlankLines();
  }

  advance(): void {
    const { source } = this;
    SPACE.lastIndex = this.end;
    SPACE.test(source);
    const offset = (this.offset = SPACE.lastIndex);
    const first = source[offset];
    if (first === undefined) this.take('end', 0);
    else if (first === '\n' || first === '\r') this.take('newline', 1);
    else if (MARKS.includes(first)) this.take(first as TokenKind, 1);
    else if (source.startsWith('->', offset)) this.take('->', 2);
    else if (first === '"') this.takeString();
    else {
      WORD.lastIndex = offset;
      if (!WORD.test(source)) this.refuseCharacter();
      this.take('word', WORD.lastIndex - offset);
    }
  }

  private take(kind: TokenKind, length: number): void {
    this.kind = kind;
    this.end = this.offset + length;
    this.text = this.source.slice(this.offset, this.end);
  }

  private takeString(): void {
    const { source } = this;
    let end = this.offset + 1;
    while (end < source.length && !'"\r\n'.includes(source[end])) end += source[end] === '\\' ? 2 : 1;
    if (source[end] !== '"') this.fail('this quoted name does not end on its line');
    this.take('string', end + 1 - this.offset);
    try {
      this.text = JSON.parse(this.text) as string;
    } catch {
      this.fail('a quoted name must be a JSON string');
    }
  }

  private refuseCharacter(): never {
    const code = this.source.codePointAt(this.offset) as number;
    const shown = code < 0x20 ? `U+${code.toString(16).padStart(4, '0')}` : `\`${String.fromCodePoint(code)}\``;
    this.fail(`unexpected character ${shown}; put a name with such characters in double quotes`);
  }
}
