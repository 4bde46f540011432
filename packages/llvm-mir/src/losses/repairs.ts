/** Makes up, in a function's finished text, for what llc prints and cannot read, or knew and did not print. */
import type { Environment } from '../parse/frame.js';
import type { TextListing } from '../parse/listing.js';
import { skipBlanks, skipOperand, trimBlanks } from '../parse/scan.js';
import { referToSymbols } from './external-symbols.js';
import { restoreProtectedLayout } from './stack-protector.js';

/** An instruction up to its opcode, if one of its flags is unknown to llc's parser. */
const UNREADABLE_FLAG = /^( +(?:[^="\n]+ = )?(?:[a-z-]+ )*no(?:merge|convergent) (?:[a-z-]+ )*[A-Z]\w*)(.*)/gm;
const NOTE = /^(debug-|pre-instr-|post-instr-|heap-alloc-|pcsections|mmra|cfi-type|deactivation-)/;
/** Masks that keep both the frame pointer and the base pointer. */
const ORDINARY_MASK = /^csr_(32|64|win64)\b/;

/** `rest` is a line after its opcode. The note goes before all others, as the parser demands. */
function addFirstNote(rest: string, note: string): string {
  let end = 0;
  for (let at = skipBlanks(rest, 0); at < rest.length && !NOTE.test(rest.slice(at)); at = skipBlanks(rest, end + 1)) {
    end = trimBlanks(rest, skipOperand(rest, at, rest.length));
    if (rest[end] !== ',') break;
  }
  if (end > 0) return `${rest.slice(0, end)}, ${note}${rest.slice(end)}`;
  return ` ${note}${NOTE.test(rest.trimStart()) ? ',' : ''}${rest}`;
}

/** A label of its own keeps an instruction from being merged, as `nomerge` would. `noconvergent` is only a hint. */
function replaceUnreadableFlags(text: string, name: string, { triple = '' }: Environment): string {
  if (!text.includes('nomerge ') && !text.includes('noconvergent ')) return text;
  const privatePrefix = /apple|darwin/.test(triple) ? 'L' : '.L';
  const stem = `${privatePrefix}nomerge.${name.replace(/\W/g, (char) => `.${char.charCodeAt(0)}.`)}`;
  let count = 0;
  return text.replace(UNREADABLE_FLAG, (_, head: string, rest: string) => {
    const needsLabel = head.includes('nomerge ') && !rest.includes('pre-instr-symbol');
    const notes = needsLabel ? addFirstNote(rest, `pre-instr-symbol <mcsymbol ${stem}.${count++}>`) : rest;
    return head.replace(/no(merge|convergent) /g, '') + notes;
  });
}

/** Metadata that the back end made is printed as its address. On a memory operand it is only a hint. */
function dropUnprintedMetadata(text: string): string {
  return text.includes('<0x') ? text.replace(/, ![\w.]+ <0x[\da-f]+>(?=[,)])/g, '') : text;
}

/** The flags are read and written by a push, which must not land on locals below the stack pointer. */
function forbidRedZone(text: string): string {
  if (!/(RD|WR)FLAGS(32|64)/.test(text)) return text;
  return text.replace(/^( +adjustsStack: *)false/m, '$1true');
}

/** llc forgets which calls destroy the frame or base pointer, but looks for them anew where there is inline assembly. */
function guardFramePointers(text: string, { frame, source }: TextListing): string {
  if (!frame.hasFramePointer) return text;
  const masks = source.text.match(/csr_\w+|CustomRegMask/g) ?? [];
  if (masks.every((mask) => ORDINARY_MASK.test(mask))) return text;
  return text.replace(/^ {4}successors:.*\n( {4}liveins:.*\n)?/m, '$&    INLINEASM &"", 0\n');
}

export function repairLosses(allocated: string, listing: TextListing, environment: Environment): string {
  let text = dropUnprintedMetadata(replaceUnreadableFlags(allocated, listing.name, environment));
  if (environment.declaresSymbols) text = referToSymbols(text);
  if (listing.frame.architecture !== 'x86') return text;
  return restoreProtectedLayout(guardFramePointers(forbidRedZone(text), listing), listing, environment);
}
