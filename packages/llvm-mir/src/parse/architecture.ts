import type { Machine } from '../machine/machine.js';

/** The back ends of LLVM whose ways the reader knows beyond what a description says. */
export type Architecture = 'x86' | 'riscv' | 'aarch64';

const BY_FRAME_POINTER = new Map<string, Architecture>([
  ['ebp', 'x86'],
  ['rbp', 'x86'],
  ['x8', 'riscv'],
  ['fp', 'aarch64'],
]);

/** From the description, since MIR need not have a triple. */
export function architectureOf({ llvm }: Machine): Architecture | undefined {
  return BY_FRAME_POINTER.get(llvm.framePointer);
}
