/** What the page and its worker tell each other. */

export interface Task {
  readonly text: string;
  readonly preset: string;
  /** Empty for the preset's own, or for `auto` on a problem. */
  readonly solver: string;
}

/** A spill problem, with some of its variables spilled. */
export interface Picture {
  readonly registers: number;
  readonly points: readonly { readonly parent: number | null; readonly before: number; readonly after: number }[];
  readonly variables: readonly {
    readonly name: string;
    readonly weight: number;
    readonly live: readonly number[];
    readonly chads: readonly number[];
    readonly isSpilled: boolean;
  }[];
}

export interface Step {
  readonly name: string;
  readonly explanation: string;
  readonly text?: string;
  readonly picture?: Picture;
  /** A page of `@spillway/report`. */
  readonly report?: string;
}

/** The steps before an error are kept. */
export interface Outcome {
  readonly steps: readonly Step[];
  readonly error?: string;
}

export function isProblem(text: string): boolean {
  return text.trimStart().startsWith('{');
}
