export { NONE } from './ids.js';
export type { Bank, Block, Edge, Instruction, Operand, Phi, Register, RegisterClass, Slot, Value } from './ids.js';
export { bankOfRegister, bitOfRegister, maskOfRegister, MAX_BANK_SIZE, registerAt, registerName } from './target.js';
export { allocatableRegisters, classMembers, registerSetOf, registersOf } from './register-sets.js';
export type {
  BankInfo,
  ClassInfo,
  Convention,
  Costs,
  RegisterMask,
  RegisterPart,
  RegisterSet,
  Target,
} from './target.js';
export { InstructionFlag, OperandFlag, type MachineFunction } from './function.js';
export {
  edgeSite,
  editsAtEnd,
  editsBefore,
  editsOnEdge,
  endSite,
  homeLocation,
  InstructionFate,
  locationIndex,
  locationKind,
  LocationKind,
  registerLocation,
  siteCount,
  slotLocation,
} from './allocation.js';
export type { Allocation, Edit, Location, SlotInfo, StackMap } from './allocation.js';
export { InputError } from './errors.js';
export { locationName } from './names.js';
export { allocatedBlocks, editDestination, editSource, layOutSlots, registersToSave } from './readers.js';
export type { AllocatedBlock, InstructionStep, SlotLayout } from './readers.js';
export { validate } from './validate/validate.js';
export { FunctionBuilder, type BlockBuilder, type BuiltFunction } from './build/builder.js';
export type { EdgeOptions, FunctionOptions, InstructionOptions, OperandSpec, ValueOptions } from './build/specs.js';
export { editFunction } from './build/edit.js';
export type { EditableBlock, EditableFunction, EditableInstruction } from './build/edit.js';
export { parseSir, type SirModule, type TargetResolver } from './sir/parse.js';
export { printSir } from './sir/print.js';
export { printAllocation } from './sir/print-allocation.js';
export { encodingOf, type Encoding, type Objective, type ShortForm, type Sizes } from './encoding.js';
