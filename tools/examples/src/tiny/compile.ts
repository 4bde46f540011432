import { allocate, type AllocateOptions } from '@spillway/pipeline';
import { CALLEE_SAVED, emit } from './emit.js';
import { lower, target } from './lower.js';
import { parse } from './parse.js';

/** The C library's way in, and the built-in function `print`. */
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

/** Hands collector.c the callee-saved registers in memory, where it can update them. */
const CONS = [
  'tiny_cons:',
  ...CALLEE_SAVED.toReversed().map((register) => `  push ${register}`),
  '  mov rdx, rsp',
  '  push rax',
  '  call new_cell@PLT',
  '  pop rdx',
  ...CALLEE_SAVED.map((register) => `  pop ${register}`),
  '  ret',
];

export function compile(source: string, options: AllocateOptions = {}): string {
  const definitions = parse(source);
  const signatures = new Map(definitions.map(({ name, parameters }) => [name, parameters])).set('cons', [
    'head',
    'tail_list',
  ]);
  const functions = definitions.flatMap((definition) => {
    const fn = lower(definition, signatures);
    const { allocation } = allocate(fn, target, options);
    return emit(fn, allocation);
  });
  const needsHeap = functions.includes('  call tiny_cons');
  return [RUNTIME, ...(needsHeap ? CONS : []), ...functions, ''].join('\n');
}
