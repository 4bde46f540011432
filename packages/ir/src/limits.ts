/** The most that one function may have of each; `operands` is for one instruction. */
export const LIMITS = { values: 1 << 24, blocks: 1 << 22, instructions: 1 << 24, operands: 1 << 10 } as const;
