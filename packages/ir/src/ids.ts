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
/** `32 * bank + bit`, where `bit` is the register's place in its bank and in every mask of that bank. */
export type Register = Id<'Register'>;
export type Slot = Id<'Slot'>;

/** The absent value, block, register, operand or location. */
export const NONE = -1;
