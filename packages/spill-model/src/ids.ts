/** An integer that indexes the model. As in `@spillway/ir`, a plain number will do for one, but two kinds never mix. */
type Id<Kind extends string> = number & { readonly __id?: Kind };

/** A place in one bank: a block's entry, or where an instruction reads or writes. Those of a block are consecutive. */
export type Point = Id<'Point'>;
/** One value in one block. */
export type Segment = Id<'Segment'>;
/** The part of a segment between two references, which is kept in a register or dropped as a whole. */
export type Gap = Id<'Gap'>;
