import type { TextListing } from '../parse/listing.js';
import { splitOperands } from '../parse/scan.js';

/** An instruction taken apart, for the few that change by more than their registers. */
export interface LineParts {
  /** How many of the operands stand before the `=`. */
  readonly resultCount: number;
  /** The opcode, after any flags such as `nsw`. */
  readonly opcode: string;
  readonly operands: string[];
  /** The debug location and the like. */
  readonly notes: readonly string[];
  /** What follows the `::`. */
  readonly memory: string;
}

/** `text` is the line up to the end of its operands, with the registers replaced or not. */
export function splitLine(listing: TextListing, line: number, text: string): LineParts {
  const { lines, source } = listing;
  const hasResults = source.text.slice(lines.start[line], lines.opcodeStart[line]).includes('=');
  const equals = hasResults ? text.indexOf('=') : -1;
  const [opcode] = /^\s*(?:[a-z][\w-]*\s+)*\w+/.exec(text.slice(equals + 1)) as RegExpExecArray;
  const results = hasResults ? splitOperands(text.slice(0, equals)) : [];
  const rest = source.text.slice(lines.operandsEnd[line], lines.end[line]);
  const colons = rest.indexOf('::');
  return {
    resultCount: results.length,
    opcode: opcode.trim(),
    operands: [...results, ...splitOperands(text.slice(equals + 1 + opcode.length))],
    notes: splitOperands(colons < 0 ? rest : rest.slice(0, colons)).filter((note) => note !== ''),
    memory: colons < 0 ? '' : rest.slice(colons + 2).trim(),
  };
}

export function joinLine({ resultCount, opcode, operands, notes, memory }: LineParts): string {
  const results = resultCount > 0 ? `${operands.slice(0, resultCount).join(', ')} = ` : '';
  const rest = [...operands.slice(resultCount), ...notes].join(', ');
  return `${results}${opcode}${rest && ` ${rest}`}${memory && ` :: ${memory}`}`;
}
