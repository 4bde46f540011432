import { firstAtLeast } from '@spillway/arrays';
import { NONE, type Instruction, type Value } from '@spillway/ir';
import type { Lowered } from './lower/lower.js';

export interface DebugLocation {
  readonly file: string;
  /** 0 if it is unknown. */
  readonly line: number;
  readonly inlinedAt?: DebugLocation;
}

export interface DebugVariable {
  readonly name: string;
  readonly value: Value;
  /** The value is the variable just after this instruction. */
  readonly after: Instruction;
}

/** What LLVM's debug information says of a function, in the form that `@spillway/report` takes as a `source`. */
export interface SourceMap {
  /** Demangled. */
  readonly name?: string;
  readonly start?: DebugLocation;
  readonly variables: readonly DebugVariable[];
  lineOf(instruction: Instruction): DebugLocation | undefined;
}

export function joinPath(folder: string, name: string): string {
  return folder === '' || /^([a-z]:)?[\\/]/i.test(name) ? name : `${folder.replace(/\/$/, '')}/${name}`;
}

/** The instruction of a line; for a debug line the one before it, or at the top of a block the first. */
function instructionAt({ listing: { blocks }, fn, instructionLine }: Lowered, line: number): Instruction {
  const next = firstAtLeast(instructionLine, 0, instructionLine.length, line + 1);
  const block = firstAtLeast(fn.instructionStart, 0, fn.blockCount, next);
  return fn.instructionStart[block] === next && blocks[block]?.firstLine <= line ? next : next - 1;
}

/** The values in the chosen mentions of a line, as the variable `name`. */
export function variablesIn(
  lowered: Lowered,
  line: number,
  isChosen: (mention: number) => boolean,
  name: string,
): DebugVariable[] {
  const { mentionStart } = lowered.listing.lines;
  const found: DebugVariable[] = [];
  for (let mention = mentionStart[line]; mention < mentionStart[line + 1]; mention++) {
    const value = lowered.values.mentionValue[mention];
    if (name !== '' && value !== NONE && isChosen(mention))
      found.push({ name, value, after: instructionAt(lowered, line) });
  }
  return found;
}
