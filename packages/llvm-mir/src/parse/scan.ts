/** Character-level steps over MIR text. Each takes an offset and returns a later one. */

export enum Char {
  Tab = 9,
  Newline = 10,
  Space = 32,
  Quote = 34,
  Hash = 35,
  Dollar = 36,
  Percent = 37,
  Open = 40,
  Close = 41,
  Star = 42,
  Comma = 44,
  Dash = 45,
  Dot = 46,
  Slash = 47,
  Zero = 48,
  Nine = 57,
  Colon = 58,
  Semicolon = 59,
  Equals = 61,
  UpperA = 65,
  UpperZ = 90,
  Underscore = 95,
  LowerA = 97,
  LowerZ = 122,
}

export function isDigit(char: number): boolean {
  return char >= Char.Zero && char <= Char.Nine;
}

export function isLowerCase(char: number): boolean {
  return char >= Char.LowerA && char <= Char.LowerZ;
}

function isBlank(char: number): boolean {
  return char === Char.Space || char === Char.Tab;
}

const WORD_CHARS = Uint8Array.from({ length: 128 }, (_, char) => Number(/[\w-]/.test(String.fromCharCode(char))));

export function skipBlanks(text: string, at: number): number {
  while (isBlank(text.charCodeAt(at))) at++;
  return at;
}

export function trimBlanks(text: string, end: number): number {
  while (isBlank(text.charCodeAt(end - 1))) end--;
  return end;
}

export function skipWord(text: string, at: number): number {
  for (let char = text.charCodeAt(at); char < 128 && WORD_CHARS[char] === 1; char = text.charCodeAt(at)) at++;
  return at;
}

export function skipDigits(text: string, at: number): number {
  while (isDigit(text.charCodeAt(at))) at++;
  return at;
}

export function numberAt(text: string, start: number, end: number): number {
  let number = 0;
  for (let at = start; at < end; at++) number = number * 10 + text.charCodeAt(at) - Char.Zero;
  return number;
}

function skipPast(text: string, closer: string, at: number, end: number): number {
  const found = text.indexOf(closer, at);
  return found < 0 || found >= end ? end : found + closer.length - 1;
}

/** The comma after an operand; or the `::` of the memory operands, the `;` of a comment, or `end`. */
export function skipOperand(text: string, at: number, end: number): number {
  for (let depth = 0; at < end; at++) {
    const char = text.charCodeAt(at);
    if (char > Char.Semicolon) continue;
    if (char === Char.Quote) at = skipPast(text, '"', at + 1, end);
    else if (char === Char.Open) depth++;
    else if (char === Char.Close) depth--;
    else if (char === Char.Slash && text.charCodeAt(at + 1) === Char.Star) at = skipPast(text, '*/', at + 2, end);
    else if (depth > 0) continue;
    else if (char === Char.Comma || char === Char.Semicolon) return at;
    else if (char === Char.Colon && text.charCodeAt(at + 1) === Char.Colon) return at;
  }
  return end;
}

/** The comma-separated operands of a piece of an instruction. */
export function splitOperands(text: string): string[] {
  const operands: string[] = [];
  for (let at = skipBlanks(text, 0); at < text.length;) {
    const end = skipOperand(text, at, text.length);
    operands.push(text.slice(at, trimBlanks(text, end)));
    at = skipBlanks(text, end + 1);
  }
  return operands;
}
