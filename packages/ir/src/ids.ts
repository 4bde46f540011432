/** An integer that indexes typed arrays. The brand is optional so that array reads need no cast, yet two kinds never mix. */
type Id<Kind extends string> = number & { readonly __id?: Kind };

export type Value = Id<'Value'>;
export type Block = Id<'Block'>;
export type Edge = Id<'Edge'>;
export type Phi = Id<'Phi'>;
export type Instruction = Id<'Instruction'>;
export type Operand = Id<'Operand'>;
export type Bank = Id<'Bank'>;
export type RegisterClass = Id<'RegisterClass'>;
/**
 * A bank and a `bit`, the register's place in that bank, packed by `registerAt`. For the first 32 of a bank that is
 * `32 * bank + bit`. A value of several units goes by its first.
 */
export type Register = Id<'Register'>;
export type Slot = Id<'Slot'>;

/** The absent value, block, register, operand or location. */
export const NONE = -1;
