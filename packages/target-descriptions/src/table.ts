import type { BankInfo, ClassInfo, Encoding, ShortForm, Target } from '@spillway/ir';

/** A regular expression that must match a whole name. */
export type Pattern = string;

export interface TableBank extends BankInfo {
  /** A second name for each register, such as its name in the ABI. Empty if there are none. */
  readonly aliases: readonly string[];
}

export interface TableClass extends ClassInfo {
  /** The part whose names instructions use for this class. Without it they use the registers' own names. */
  readonly part?: string;
}

/** Code that carries `size` bytes of a bank's registers. The templates hold `{from}`, `{to}` and `{slot}`. */
export interface Transfer {
  readonly bank: string;
  readonly size: number;
  /** Applies only where the processor has this feature. */
  readonly feature?: string;
  /** Applies only where the stack has this alignment. */
  readonly alignment?: number;
  readonly move: string;
  readonly store: string;
  readonly reload: string;
  readonly swap?: string;
}

/** Instructions that can be repeated instead of spilled. */
export interface RematerializationRule {
  readonly match: Pattern;
  /** Also with one register input, if one of these opcodes defines it. */
  readonly after?: Pattern;
  /** A form that leaves the flags alone, with `{to}` for the result. In the plugin, `{constant}` is the third operand, in memory. */
  readonly flagSafe?: string;
  /** The rule does not apply where the processor has this feature. */
  readonly without?: string;
  /** It becomes two instructions, unless it makes a number of 16 bits. */
  readonly twoSteps?: boolean;
  /** The opcode is a load, so it qualifies only when its memory never changes. */
  readonly load?: boolean;
}

/** Turns an instruction on registers into one on memory. */
export interface FoldRule {
  readonly match: Pattern;
  /** The places, definitions first, of the operands that one address replaces. */
  readonly operands: readonly number[];
  /** The new opcode. `$1` and so on stand for the groups of `match`. */
  readonly to: string;
  /** Bytes accessed, if not the operand's width. */
  readonly size?: number;
  readonly alignment?: number;
  /** The address comes first, wherever the operand stood. */
  readonly addressFirst?: boolean;
  /** One more operand, after the others. */
  readonly append?: string;
}

/** Takes the place of a move and the two-address instruction after it, where nothing reads the flags. */
export interface ThreeAddressRule {
  readonly match: Pattern;
  /** Applies only to this second input. */
  readonly immediate?: number;
  /** With `{to}`, and with `{first}` and `{second}` for the inputs, as whole registers (in either order) or a number. */
  readonly code: string;
}

/** What allocating for LLVM needs to know of a machine. The plugin asks LLVM for most of it; MIR text cannot. */
export interface LlvmSection {
  /** MIR text is refused. What only it needs is then empty. */
  readonly pluginOnly?: boolean;
  /** The modules that the target serves. The first match gives the default convention. */
  readonly modules: readonly {
    readonly triple: Pattern;
    readonly abi?: Pattern;
    readonly convention: string;
    readonly stackAlignment: number;
  }[];
  /** LLVM's classes. The first match gives the width, and every match narrows the members. */
  readonly classes: readonly { readonly match: Pattern; readonly class: string }[];
  /** Classes and registers that are refused, with the name to refuse them by. */
  readonly unsupported: readonly { readonly match: Pattern; readonly feature: string }[];
  /** Register masks on calls. `preservedBytes` is how much of each register of `bank` survives. */
  readonly masks: readonly {
    readonly match: Pattern;
    readonly convention: string;
    readonly bank?: string;
    readonly preservedBytes?: number;
  }[];
  /** The conventions of functions whose definition or attributes hold `marker`. */
  readonly functionConventions: readonly { readonly marker: string; readonly convention: string }[];
  readonly flagsRegister?: string;
  /** Registers outside the banks, best first, in which the plugin may park a bank's values instead of storing them. */
  readonly parking?: { readonly bank: string; readonly registers: readonly string[] };
  readonly stackPointer: string;
  readonly framePointer: string;
  readonly basePointer: string;
  /** Registers that a rematerialised instruction may read. */
  readonly constantRegisters: readonly string[];
  /** Parts whose writing clears the rest of the register. */
  readonly zeroingParts: readonly string[];
  /** An unconditional branch to `{block}`. */
  readonly jump: string;
  /** The operands that address `{slot}`. */
  readonly address: string;
  readonly terminators: Pattern;
  /** Terminators that never fall through. */
  readonly barriers: Pattern;
  /** Opcodes without tied operands. In any other, a definition is tied to the uses of the same virtual register. */
  readonly untied: Pattern;
  /** Opcodes that take any register of the right width. Any other keeps the class that LLVM gave each operand. */
  readonly unconstrained: Pattern;
  /** Two-address opcodes whose inputs may change places. */
  readonly commutable?: Pattern;
  /** The same, if the lowest bit of the condition in the fourth operand is inverted. */
  readonly commutableByCondition?: Pattern;
  /** Opcodes that read no more of their inputs than they write of their result. */
  readonly truncating?: Pattern;
  /** Loads that fill their register unchanged, so that a memory operand can read in their place. */
  readonly plainLoads?: Pattern;
  /** Found in the text of a load from the constant pool or the like. */
  readonly constantMemory: string;
  /** Found in the text of an instruction that must keep its form, for the linker's sake. */
  readonly unfoldable?: string;
  readonly folds: readonly FoldRule[];
  readonly threeAddress?: readonly ThreeAddressRule[];
}

export interface TableShortForm extends ShortForm {
  /** LLVM's instructions that have the form. */
  readonly for?: readonly {
    readonly match: Pattern;
    /** How many allocatable registers the instruction names. */
    readonly operands?: number;
    /** The least, the most, and what it is a multiple of. */
    readonly immediate?: readonly number[];
    /** Whether the instruction names the stack. */
    readonly stack?: boolean;
  }[];
}

export interface TableEncoding extends Encoding {
  /** Under LLVM, a function gets the last encoding whose feature its processor has. */
  readonly feature?: string;
  readonly shortForms: readonly TableShortForm[];
}

/** A machine description, compiled. It is plain data. */
export interface TargetTable extends Target {
  readonly description: string;
  readonly banks: readonly TableBank[];
  readonly classes: readonly TableClass[];
  /** For each bank and size, the first that applies is the one to use. */
  readonly transfers: readonly Transfer[];
  readonly rematerializable: readonly RematerializationRule[];
  readonly encodings?: readonly TableEncoding[];
  readonly llvm?: LlvmSection;
}
