/** What the plugin reports of a function, as it reports it. packages/cli/plugin/request.cpp writes it. */
import { InputError, NONE } from '@spillway/ir';
import { MentionFlag, type Extent } from '../listing.js';
import { WordReader } from './words.js';

/** A physical register by LLVM's number for it. 0 is no register. */
export type LlvmRegister = number & { readonly __id?: 'LlvmRegister' };

/** The same for every function of a module. */
export interface RegisterTable {
  readonly triple: string;
  readonly abi: string;
  readonly registers: readonly {
    readonly name: string;
    readonly isConstant: boolean;
    /** Those that no other of its subregisters contains. */
    readonly subregisters: readonly LlvmRegister[];
  }[];
}

/** A class, or a subregister of each of its members. */
export interface ReportedClass {
  readonly name: string;
  /** For subregisters, the class itself, whose members stand in the same order; otherwise `NONE`. */
  readonly whole: number;
  readonly spillSize: number;
  readonly members: Int32Array;
}

export enum OpcodeFact {
  Terminator = 1,
  Barrier = 2,
  MayUnwind = 4,
}

export enum InstructionFact {
  HasMask = 1,
  HasHome = 2,
  Branches = 4,
  HasImmediate = 8,
  Commutable = 16,
  HasVariable = 32,
  NamesStack = 64,
  LoadsConstant = 128,
  Rematerializable = 256,
  HasSideEffects = 512,
  Bundled = 1024,
}

/** The bits below these are those of `MentionFlag`. */
export enum OperandFact {
  Tied = 128,
  HasMemoryForm = 256,
  /** An allocator of LLVM's has chosen it. */
  AllocatedEarlier = 512,
}

export enum BlockFact {
  LandingPad = 1,
  AsmGotoTarget = 2,
  MachineAddressTaken = 4,
  IrAddressTaken = 8,
  LeavesFunclet = 16,
}

enum FunctionFact {
  ReturnsTwice = 1,
  HasInstructionReferences = 2,
  AddressedFromTop = 4,
  OptimizesSize = 8,
}

export interface ReportedOperand {
  readonly position: number;
  readonly facts: number;
  /** An `LlvmRegister`, or the number of a virtual register. */
  readonly register: number;
  readonly tiedPosition: number;
  readonly memory: Extent | undefined;
  /** Indices of classes: a virtual register's own, and what the instruction allows here. Either may be `NONE`. */
  readonly ownClass: number;
  readonly allowedClass: number;
}

export interface ReportedVariable {
  readonly number: number;
  readonly firstBit: number;
  /** 0 for the whole variable. */
  readonly bits: number;
  /** Equal for instructions that say the same of their registers. */
  readonly meaning: number;
}

export interface ReportedInstruction {
  readonly opcode: number;
  readonly facts: number;
  /** Equal for instructions that differ only in their virtual registers and their branches' targets. */
  readonly look: number;
  readonly mask: number;
  readonly home: Extent | undefined;
  readonly branch: { readonly targets: Int32Array; readonly jumpTable: number } | undefined;
  readonly immediate: number | undefined;
  /** The positions of a tied use and of the use that may take its place. */
  readonly commutable: Int32Array | undefined;
  readonly variable: ReportedVariable | undefined;
  /** Only those that name a register. */
  readonly operands: readonly ReportedOperand[];
}

export interface ReportedBlock {
  readonly facts: number;
  readonly number: number;
  /** What survives the unwinder's way here, beyond the call's own mask; or `NONE`. */
  readonly entryMask: number;
  readonly liveIns: Int32Array;
  readonly successors: readonly { readonly block: number; readonly weight: number }[];
  readonly instructions: readonly ReportedInstruction[];
}

export interface Request {
  readonly table: RegisterTable;
  readonly name: string;
  readonly returnsTwice: boolean;
  readonly hasInstructionReferences: boolean;
  readonly isAddressedFromTop: boolean;
  readonly optimizesSize: boolean;
  readonly stackAlignment: number;
  /** Those that the processor has, each with a `+`. */
  readonly features: readonly string[];
  readonly reserved: Int32Array;
  readonly calleeSaved: Int32Array;
  readonly jumpTables: readonly Int32Array[];
  readonly classes: readonly ReportedClass[];
  /** One bit for each register that survives. */
  readonly masks: readonly Int32Array[];
  readonly opcodes: readonly { readonly name: string; readonly facts: number }[];
  readonly virtualCount: number;
  readonly blocks: readonly ReportedBlock[];
  /** What follows the code, for `readSource`. */
  readonly rest: WordReader;
}

/** A server sees few machines, and this bounds what it keeps if it sees many. */
const MAX_TABLES = 64;
const knownTables = new Map<string, { readonly sent: Int32Array; readonly table: RegisterTable }>();

function areEqual(some: Int32Array, others: Int32Array): boolean {
  let index = 0;
  while (index < some.length && some[index] === others[index]) index++;
  return index === some.length && index === others.length;
}

function readRegisterTable(outer: WordReader): RegisterTable {
  const hash = `${outer.next()} ${outer.next()}`;
  const sent = outer.list();
  const known = knownTables.get(hash);
  // One client's damaged table must not be taken for another's sound one.
  if (known && areEqual(known.sent, sent)) return known.table;
  const words = new WordReader(sent);
  const table = {
    triple: words.text(),
    abi: words.text(),
    registers: words.items(() => ({
      name: words.text(),
      isConstant: words.next() !== 0,
      subregisters: [...words.list()],
    })),
  };
  if (knownTables.size === MAX_TABLES) knownTables.clear();
  knownTables.set(hash, { sent: sent.slice(), table });
  return table;
}

function readExtent(words: WordReader): Extent {
  return { size: words.next(), alignment: words.next() };
}

function readOperand(words: WordReader): ReportedOperand {
  const position = words.next();
  const facts = words.next();
  const isVirtual = (facts & MentionFlag.Physical) === 0;
  return {
    position,
    facts,
    register: words.next(),
    tiedPosition: facts & OperandFact.Tied ? words.next() : NONE,
    memory: facts & OperandFact.HasMemoryForm ? readExtent(words) : undefined,
    ownClass: isVirtual ? words.next() : NONE,
    allowedClass: isVirtual || position === 0 ? words.next() : NONE,
  };
}

function readVariable(words: WordReader): ReportedVariable {
  return { number: words.next(), firstBit: words.next(), bits: words.next(), meaning: words.next() };
}

function readInstruction(words: WordReader): ReportedInstruction {
  const opcode = words.next();
  const facts = words.next();
  return {
    opcode,
    facts,
    look: words.next(),
    mask: facts & InstructionFact.HasMask ? words.next() : NONE,
    home: facts & InstructionFact.HasHome ? readExtent(words) : undefined,
    branch: facts & InstructionFact.Branches ? { targets: words.list(), jumpTable: words.next() } : undefined,
    immediate: facts & InstructionFact.HasImmediate ? words.next() : undefined,
    commutable: facts & InstructionFact.Commutable ? words.take(2) : undefined,
    variable: facts & InstructionFact.HasVariable ? readVariable(words) : undefined,
    operands: words.items(() => readOperand(words)),
  };
}

function readBlock(words: WordReader): ReportedBlock {
  return {
    facts: words.next(),
    number: words.next(),
    entryMask: words.next(),
    liveIns: words.list(),
    successors: words.items(() => ({ block: words.next(), weight: words.next() })),
    instructions: words.items(() => readInstruction(words)),
  };
}

export function readRequest(body: Uint8Array): Request {
  if (body.byteOffset % 4 !== 0) throw new InputError("the plugin's request must start at a multiple of 4 bytes");
  const words = new WordReader(new Int32Array(body.buffer, body.byteOffset, body.byteLength >> 2));
  const table = readRegisterTable(words);
  const name = words.text();
  const facts = words.next();
  return {
    table,
    name,
    returnsTwice: (facts & FunctionFact.ReturnsTwice) !== 0,
    hasInstructionReferences: (facts & FunctionFact.HasInstructionReferences) !== 0,
    isAddressedFromTop: (facts & FunctionFact.AddressedFromTop) !== 0,
    optimizesSize: (facts & FunctionFact.OptimizesSize) !== 0,
    stackAlignment: words.next(),
    features: words.text().split(','),
    reserved: words.list(),
    calleeSaved: words.list(),
    jumpTables: words.items(() => words.list()),
    classes: words.items(() => ({
      name: words.text(),
      whole: words.next(),
      spillSize: words.next(),
      members: words.list(),
    })),
    masks: words.items(() => words.list()),
    opcodes: words.items(() => ({ name: words.text(), facts: words.next() })),
    virtualCount: words.next(),
    blocks: words.items(() => readBlock(words)),
    rest: words,
  };
}
