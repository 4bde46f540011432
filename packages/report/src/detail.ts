/** What the summary hands to the page. Both come from one version of this package, so the format is private. */

export enum RowKind {
  Block,
  Phi,
  Instruction,
  /** A copy, or a constant that is recomputed where it is needed. */
  Removed,
  /** The heading of the edits on an edge. */
  Edge,
  Move,
  Store,
  Reload,
  Rematerialize,
}

/**
 * One line of the listing. Text goes by its index in `words`; -1 is no value, or no text. `point` is the first point
 * that does not come before the row. `places` are in the order of `values`, except in an edit: its two ends.
 */
export type Row = readonly [
  kind: RowKind,
  point: number,
  word: number,
  definitions: number,
  values: readonly number[],
  places: readonly number[],
  note?: number,
];

export interface BlockDetail {
  readonly name: string;
  readonly row: number;
  /** Blocks go by their place in the dominator preorder; -1 at the entry. */
  readonly dominator: number;
  readonly successors: readonly number[];
  readonly loopDepth: number;
  readonly frequency: number;
}

export interface BankDetail {
  readonly name: string;
  readonly registers: number;
  /** The registers less the callee-saved ones that spilling chose not to bring into use. */
  readonly limit: number;
  /** Registers at each point: if nothing were spilled, and as allocated. */
  readonly wanted: readonly number[];
  readonly held: readonly number[];
}

/** Pairs of a first point and the point after the last, rising. */
export type Runs = readonly number[];

/** `dropped` is where the value is live and has no register. */
export type ValueDetail = readonly [name: string, bank: number, live: Runs, dropped?: Runs];

export interface SpillDetail {
  readonly value: number;
  readonly isConstant: boolean;
  stores: number;
  reloads: number;
  rematerializations: number;
  memoryOperands: number;
  /** The target's prices of all these, times their frequencies. */
  cost: number;
}

/** Figures include the code that was inlined at the line. */
export interface LineDetail {
  readonly file: number;
  readonly number: number;
  /** Undefined if the file could not be had. */
  readonly text: string | undefined;
  cost: number;
  /** For each bank, the line's fullest point. Empty if it has no code. */
  readonly peaks: number[];
  /** The dearest row of its code, or else the first; -1 for none. */
  row: number;
}

/** Lines go by their index in `lines`, and -1 is none. */
export interface SourceDetail {
  /** The function's own comes first. */
  readonly files: readonly string[];
  /** Those with code and their neighbours, by file and number. */
  readonly lines: readonly LineDetail[];
  readonly lineOfRow: readonly number[];
  readonly loopLineOfBlock: readonly number[];
  /** By value. */
  readonly variables: Readonly<Record<number, string>>;
}

export interface FunctionDetail {
  readonly pointCount: number;
  readonly words: readonly string[];
  readonly rows: readonly Row[];
  readonly blocks: readonly BlockDetail[];
  readonly banks: readonly BankDetail[];
  readonly values: readonly ValueDetail[];
  /** By value, the units of those that take more than one register. */
  readonly wide: Readonly<Record<number, number>>;
  /** The dearest first. */
  readonly spills: readonly SpillDetail[];
  readonly savedRegisters: readonly string[];
  readonly source?: SourceDetail;
}

/** What the list of functions shows, without reading any function's detail. */
export interface Heading {
  readonly name: string;
  readonly file?: string;
  readonly instructions: number;
  readonly maxlive: number;
  readonly cost: number;
  readonly lowerBound: number;
  readonly codeCost?: { readonly time: number; readonly bytes: number };
  /** What the cost and the bound speak of. */
  readonly model: string;
}

export interface PageIndex {
  readonly title: string;
  readonly subtitle: string;
  readonly functions: readonly Heading[];
}
