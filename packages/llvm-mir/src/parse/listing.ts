import type { ListedBlock, Lines, Listing, Mentions } from '../listing.js';
import type { Lowered } from '../lower/lower.js';
import type { TextFrame } from './frame.js';
import type { Header } from './header.js';
import type { Source } from './source.js';

/** Offsets are into the function's text. */
export interface TextLines extends Lines {
  readonly start: Int32Array;
  readonly opcodeStart: Int32Array;
  /** Before the debug location, the memory operands and the like. */
  readonly operandsEnd: Int32Array;
  readonly end: Int32Array;
}

export interface TextMentions extends Mentions {
  /** The text of the operand, with its flags and class. */
  readonly start: Int32Array;
  readonly end: Int32Array;
}

export interface TextBlock extends ListedBlock {
  readonly offset: number;
  readonly label: string;
}

/** One function as text, with the place of everything that allocation will rewrite. */
export interface TextListing extends Listing {
  readonly source: Source;
  /** The function's IR, where that holds debug records. */
  readonly ir: string;
  readonly header: Header;
  readonly frame: TextFrame;
  readonly blocks: readonly TextBlock[];
  readonly lines: TextLines;
  readonly mentions: TextMentions;
}

export type LoweredText = Lowered<TextListing>;
