/** The types of a generated program's variables, by the prelude's names. */
export interface Type {
  readonly name: string;
  /** The type itself, or that of a vector's lanes. */
  readonly lane: string;
  readonly lanes: number;
  readonly isFloat: boolean;
  /** Of an integer lane. */
  readonly bits: number;
}

function typeNamed(name: string): Type {
  const [lane, lanes = 1] = name.split(/x(?=\d)/);
  return { name, lane, lanes: Number(lanes), isFloat: name.startsWith('f'), bits: Number(lane.slice(1)) };
}

export const typesNamed = (names: string): Type[] => names.split(' ').map(typeNamed);

export const WORD: Type = typeNamed('u32');

/** A program draws its variables from a few of these, so that some banks are crowded and others are not. */
export const FAMILIES: readonly (readonly Type[])[] = [
  'u32',
  'u8 u16 u32 u64',
  'u64 u64 u128',
  'f32',
  'f32 f64',
  'f64 fmax',
  'f16 f32 f128',
  'u32x4 u16x8 u64x2 u32x2 u8x8 u32x8',
  'f32 f32x4 f64x2 f32x2 f32x8',
  'u8x16 u32x4 u32x16 f64x4',
].map(typesNamed);

export const scalarOf = (type: Type): Type => typeNamed(type.lane);

/** A rough count of the instructions that one operation takes on a machine with neither vectors nor floats. */
export const weightOf = ({ lanes, isFloat, bits }: Type): number => lanes * (isFloat ? 2 : Math.ceil(bits / 32));
