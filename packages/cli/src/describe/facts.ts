/** What plugin/describe-target.cpp prints. Names are in lower case. */

/** An index into `Facts.registers`. 0 is no register. */
export type LlvmRegister = number;

export interface RegisterFacts {
  readonly name: string;
  readonly isReserved: boolean;
  readonly survivesCalls: boolean;
  /** How many opcodes write and read it implicitly, and how many compare into it or branch on it. */
  readonly writers: number;
  readonly readers: number;
  readonly comparisons: number;
  readonly branches: number;
  /** At any depth. The numbers are negative where LLVM does not know them. */
  readonly subregisters: readonly { register: LlvmRegister; firstBit: number; bits: number }[];
}

export interface TypeFacts {
  readonly name: string;
  readonly isScalable: boolean;
  readonly isLegal: boolean;
  /** Instruction selection gives this class to values of the type. */
  readonly isHome: boolean;
}

export interface ClassFacts {
  readonly name: string;
  readonly spillSize: number;
  readonly spillAlignment: number;
  /** Some opcode that only writes memory has an operand of just this class. */
  readonly isStored: boolean;
  readonly order: readonly LlvmRegister[];
  readonly types: readonly TypeFacts[];
}

/** As they are for a leaf function of the C convention. */
export interface Facts {
  readonly triple: string;
  readonly architecture: string;
  readonly stackAlignment: number;
  readonly stackPointer: LlvmRegister;
  readonly frameRegister: LlvmRegister;
  readonly returnAddress: LlvmRegister;
  readonly calleeSaved: readonly LlvmRegister[];
  readonly registers: readonly RegisterFacts[];
  /** The allocatable ones. */
  readonly classes: readonly ClassFacts[];
}
