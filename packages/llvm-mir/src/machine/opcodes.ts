import type {
  FoldRule,
  LlvmSection,
  RematerializationRule,
  TargetTable,
  ThreeAddressRule,
} from '@spillway/target-descriptions';
import type { MemoryForm } from '../listing.js';
import { matches, wholeName } from './pattern.js';

/** A fold rule, applied to one opcode. */
export interface Fold extends MemoryForm {
  readonly rule: FoldRule;
  readonly opcode: string;
}

/** What the description says of one opcode. */
export interface Opcode {
  readonly name: string;
  readonly isDebug: boolean;
  readonly isCopy: boolean;
  /** A copy into a low part, whose source is known to have cleared the rest. */
  readonly isExtension: boolean;
  readonly isTerminator: boolean;
  readonly isBarrier: boolean;
  readonly isUntied: boolean;
  readonly isUnconstrained: boolean;
  readonly isCommutable: boolean;
  readonly invertsCondition: boolean;
  readonly isTruncating: boolean;
  readonly isPlainLoad: boolean;
  readonly rematerialization: RematerializationRule | undefined;
  readonly folds: readonly Fold[];
  readonly threeAddress: readonly ThreeAddressRule[];
  /** Why the opcode is refused. */
  readonly refusal: string | undefined;
}

export const WRONG_STAGE = 'this MIR is from another stage; make it with llc -stop-after=machine-scheduler';
export const NO_LANDING_PADS = 'exception landing pads do not survive MIR text; compile with -fno-exceptions';
export const NO_ASM_GOTO = 'asm goto labels do not survive MIR text';

/** LLVM's own opcodes, which every target has. */
const REFUSALS: readonly (readonly [pattern: string, cause: string])[] = [
  ['PHI|INSERT_SUBREG|EXTRACT_SUBREG|REG_SEQUENCE|G_[A-Z_]+', WRONG_STAGE],
  ['INLINEASM_BR', NO_ASM_GOTO],
  ['STATEPOINT|PATCHPOINT|FAULTING_OP', 'statepoints and patchpoints are not supported'],
  ['BUNDLE', 'instruction bundles are not supported'],
];
const COPY_LIKE = 'COPY|SUBREG_TO_REG|IMPLICIT_DEF';

export function describeOpcode(name: string, table: TargetTable, llvm: LlvmSection): Opcode {
  const isCopyLike = matches(COPY_LIKE, name);
  const invertsCondition = matches(llvm.commutableByCondition, name);
  return {
    name,
    isDebug: name.startsWith('DBG_'),
    isCopy: name === 'COPY' || name === 'SUBREG_TO_REG',
    isExtension: name === 'SUBREG_TO_REG',
    isTerminator: matches(llvm.terminators, name) || name === 'PATCHABLE_RET',
    isBarrier: matches(llvm.barriers, name),
    // Inline assembly writes its ties out.
    isUntied: isCopyLike || name === 'INLINEASM' || matches(llvm.untied, name),
    isUnconstrained: isCopyLike || matches(llvm.unconstrained, name),
    isCommutable: invertsCondition || matches(llvm.commutable, name),
    invertsCondition,
    isTruncating: matches(llvm.truncating, name),
    isPlainLoad: matches(llvm.plainLoads, name),
    rematerialization: matches('COPY|IMPLICIT_DEF', name)
      ? { match: name }
      : table.rematerializable.find(({ match }) => matches(match, name)),
    folds: llvm.folds
      .filter(({ match }) => matches(match, name))
      .map((rule) => ({
        rule,
        size: rule.size,
        alignment: rule.alignment ?? 1,
        positions: rule.operands.reduce((mask, position) => mask | (1 << position), 0),
        opcode: name.replace(wholeName(rule.match), rule.to),
      })),
    threeAddress: llvm.threeAddress?.filter(({ match }) => matches(match, name)) ?? [],
    refusal: REFUSALS.find(([pattern]) => matches(pattern, name))?.[1],
  };
}
