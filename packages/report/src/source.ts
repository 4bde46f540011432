import type { Instruction, Value } from '@spillway/ir';

export interface SourceLine {
  readonly file: string;
  /** From 1. With 0 the line is unknown. */
  readonly line: number;
  /** The call whose code this has become. */
  readonly inlinedAt?: SourceLine;
}

export interface SourceVariable {
  readonly name: string;
  readonly value: Value;
  /** For a value that is defined several times: the name is that of what it holds just after this instruction. */
  readonly after?: Instruction;
}

/** What a compiler knows of a function's source. Instructions and values are those that it gave the allocator. */
export interface FunctionSource {
  /** Shown in place of the function's own, which may be mangled. */
  readonly name?: string;
  readonly start?: SourceLine;
  readonly variables?: readonly SourceVariable[];
  lineOf?(instruction: Instruction): SourceLine | undefined;
  /** A file's lines. Those near the function's code are copied into the summary. */
  textOf?(file: string): readonly string[] | undefined;
}
