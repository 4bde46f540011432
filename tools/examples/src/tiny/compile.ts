import { allocate, type AllocateOptions } from '@spillway/pipeline';
import { emit } from './emit.js';
import { lower, target } from './lower.js';
import { parse } from './parse.js';

/** The C library's way in, and the language's one built-in function. */
const RUNTIME = `.intel_syntax noprefix
.section .note.GNU-stack, "", @progbits
.section .rodata
.Lformat: .string "%ld\\n"
.text
.globl main
main:
  jmp tiny_main
tiny_print:
  push rdi
  mov rsi, rdi
  lea rdi, [rip + .Lformat]
  xor eax, eax
  call printf@PLT
  pop rax
  ret`;

export function compile(source: string, options: AllocateOptions = {}): string {
  const functions = parse(source).flatMap((definition) => {
    const fn = lower(definition);
    const { allocation } = allocate(fn, target, options);
    return emit(fn, allocation);
  });
  return [RUNTIME, ...functions, ''].join('\n');
}
