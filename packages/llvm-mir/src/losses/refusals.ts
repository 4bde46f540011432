/**
 * llc keeps facts about a function that it does not print, and finishes the function without them when it resumes from
 * text. Where that would give wrong code and nothing in the text can make up for it, the function is refused. Each rule
 * names the field of LLVM's that is lost.
 */
import type { Architecture } from '../parse/architecture.js';
import type { TextFrame } from '../parse/frame.js';
import { readName, type Header } from '../parse/header.js';
import type { IrModule } from '../parse/ir-module.js';
import { fail, type Source } from '../parse/source.js';

export interface Candidate {
  readonly source: Source;
  readonly header: Header;
  readonly frame: TextFrame;
  /** The function's IR definition line and attributes. */
  readonly definition: string;
}

/** It applies if all of its conditions hold. */
interface Loss {
  readonly what: string;
  readonly remedy?: string;
  readonly on?: Architecture;
  readonly inDefinition?: RegExp;
  readonly when?: (candidate: Candidate) => boolean;
  /** Also gives the place to report. */
  readonly inText?: RegExp;
}

/** AArch64 has no state to lose for a table that llc compresses, which takes a span of under 65,536 instructions. */
const MOST_LINES_WITH_JUMP_TABLE = 20_000;

function hindersCompression({ source, header, definition }: Candidate): boolean {
  return (
    header.sections.has('jumpTable') &&
    (source.text.includes('INLINEASM') ||
      /"exynos|\+force-32bit-jump-tables/.test(definition) ||
      source.text.slice(header.bodyStart).split('\n').length > MOST_LINES_WITH_JUMP_TABLE)
  );
}

const hasStackArguments = ({ header }: Candidate): boolean => header.text('fixedStack').includes('id:');

const LOSSES: readonly Loss[] = [
  // ArgumentStackSize
  { what: 'split stacks', remedy: 'compile without -fsplit-stack', inDefinition: /"split-stack"/ },
  // HasSwiftAsyncContext
  { what: "Swift's asynchronous frames", inDefinition: /\bswiftasync\b/ },
  // IsVectorCall, IsSVECC
  { what: 'scalable vectors as arguments or results', inDefinition: /<vscale x |target\("(riscv|aarch64)\./ },
  // HasPushSequences, HasPreallocatedCall
  {
    what: 'pushed or preallocated call arguments',
    remedy: 'make the MIR with llc -no-x86-call-frame-opt',
    on: 'x86',
    inText: /ADJCALLSTACKDOWN\d\d \d+, (0, )?[1-9]/,
  },
  // TailCallReturnAddrDelta
  {
    what: 'tail calls that need more stack for arguments than their caller has',
    on: 'x86',
    inText: /TCRETURN\w+ .*, -\d+, (\d+, )?(csr_|CustomRegMask)/,
  },
  // RestoreBasePointerOffset
  {
    what: 'calls of __builtin_setjmp in a frame with a base pointer',
    remedy: 'use setjmp',
    on: 'x86',
    when: ({ frame }) => frame.hasBasePointer,
    inText: /EH_SjLj_Setup/,
  },
  // StackPtrSaveMI
  {
    what: 'frames whose base pointer is destroyed by inline assembly',
    on: 'x86',
    when: ({ frame }) => frame.hasBasePointer,
    inText: /PLEA(32|64)r /,
  },
  // llc adds the thunks after the point where it resumes, and never sets them up.
  {
    what: 'the thunks of -mretpoline and -mspeculative-load-hardening',
    remedy: 'use -mretpoline-external-thunk',
    on: 'x86',
    inDefinition: /\+retpoline(-indirect-\w+)?[,"]/,
    when: ({ definition }) => !definition.includes('+retpoline-external-thunk'),
  },
  { what: 'the thunks of -mlvi-cfi and -mlvi-hardening', on: 'x86', inDefinition: /\+lvi-cfi\b/ },
  // HasDynamicAllocation
  {
    what: 'stack probes in a frame of variable size',
    remedy: 'compile without -fstack-clash-protection',
    on: 'riscv',
    inDefinition: /"probe-stack"="inline-asm"/,
    inText: /variable-sized/,
  },
  // ArgumentStackToRestore, TailCallReservedStack
  {
    what: 'stack arguments that the callee pops',
    on: 'aarch64',
    inDefinition: /\b(swift)?tailcc /,
    when: hasStackArguments,
  },
  {
    what: 'tail calls that move the stack pointer',
    on: 'aarch64',
    when: hasStackArguments,
    inText: /TCRETURN\w* [^,\n]*, -?[1-9]/,
  },
  // VarArgsGPRSize
  { what: "variadic functions of Windows' convention", on: 'aarch64', inDefinition: /\bwin64cc .*\.\.\.\)/ },
  // TaggedBasePointerIndex
  { what: 'tagged stacks (-fsanitize=memtag-stack)', on: 'aarch64', inDefinition: /\bsanitize_memtag\b/ },
  // PStateSMReg and the slots that save ZA
  {
    what: 'the modes and state of SME',
    on: 'aarch64',
    inDefinition: /"aarch64_(pstate_|za_state|(new|in|out|inout|preserves)_z)/,
  },
  // JumpTableEntryInfo
  {
    what: "AArch64's jump tables beside inline assembly, in a very large function or at full width",
    remedy: 'compile with -fno-jump-tables',
    on: 'aarch64',
    when: hindersCompression,
    inText: /JumpTableDest32/,
  },
];

const ARCHITECTURES: readonly (readonly [triple: RegExp, what: string])[] = [
  [/^thumb/, 'Thumb functions'],
  [/^arm(?!64)/, '32-bit Arm functions'],
  [/^avr\b/, 'AVR functions'],
  [/^(aarch64|arm64).*-(apple|darwin)/, "AArch64 functions for Apple's systems"],
];

export function lostInText(what: string, remedy = "use Spillway's plugin for LLVM"): string {
  return `${what} do not survive MIR text; ${remedy}`;
}

export function refuseArchitecture(file: Source, { triple = '', tripleOffset }: IrModule): void {
  for (const [pattern, what] of ARCHITECTURES) if (pattern.test(triple)) fail(file, tripleOffset, lostInText(what));
}

export function refuseLosses(candidate: Candidate): void {
  const { source, frame, definition } = candidate;
  for (const { what, remedy, on, inDefinition, when, inText } of LOSSES) {
    if (on && on !== frame.architecture) continue;
    if (inDefinition?.test(definition) === false || when?.(candidate) === false) continue;
    const offset = inText ? source.text.search(inText) : source.text.search(/^name:/m);
    if (offset >= 0) fail(source, offset, `${readName(source)}: ${lostInText(what, remedy)}`);
  }
}
