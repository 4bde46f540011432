import type { Machine } from './machines.js';

const X86_ADDRESS_ONLY = /^(lea|nop|prefetch\w*)\b/;
const X86_STACK = /^(push(f[dq]?)?|pop(f[dq]?)?|call|ret|leave)\b/;
const RISCV_MEMORY = /^(c\.)?(f?[ls][bhwd]u?(sp)?\b|(lr|sc|amo\w+)\.)/;

/**
 * The loads and stores of one instruction as llvm-objdump prints it, x86 in Intel syntax. The conventions are
 * cachegrind's: a read-modify-write counts once, and the stack traffic of push, pop, call and ret counts.
 */
export function accessesOf(family: Machine['family'], instruction: string): number {
  if (family === 'riscv') return RISCV_MEMORY.test(instruction) ? 1 : 0;
  if (X86_ADDRESS_ONLY.test(instruction)) return 0;
  return instruction.split('[').length - 1 + (X86_STACK.test(instruction) ? 1 : 0);
}
