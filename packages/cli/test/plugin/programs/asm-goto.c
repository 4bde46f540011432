/* Branches out of inline assembly, with results that are live at the labels. */
#include "pressure.h"

#if defined __x86_64__ || defined __i386__
#define HALVE_OR_LEAVE "shr $1, %0; jc %l[odd]"
#elif defined __riscv
#define HALVE_OR_LEAVE "andi t0, %0, 1; srli %0, %0, 1; beqz t0, 1f; j %l[odd]; 1:"
#define SCRATCH , "t0"
#elif defined __aarch64__
#define HALVE_OR_LEAVE "tst %w0, 1; lsr %w0, %w0, 1; b.ne %l[odd]"
#else
#define HALVE_OR_LEAVE "lsrs %0, %0, #1; bcc 1f; bl %l[odd]; 1:"
#define SCRATCH , "lr"
#define REGISTER "+l"
#endif
#ifndef SCRATCH
#define SCRATCH
#endif
#ifndef REGISTER
#define REGISTER "+r"
#endif

int main(void) {
  MANY(DRAW)
  uint32_t mix = 1;
  for (int round = 0; round < 50; round++) {
    uint32_t x = draw() >> 1;
    __asm__ goto(HALVE_OR_LEAVE : REGISTER(x) : : "cc" SCRATCH : odd);
    EIGHT(STIR, a)
    __asm__ goto(HALVE_OR_LEAVE : REGISTER(x) : : "cc" SCRATCH : odd);
    EIGHT(STIR, b)
    mix += x;
    continue;
  odd:
    mix ^= x;
    EIGHT(STIR, c)
    __asm__ goto("" : : : : same);
  same:
    EIGHT(STIR, d)
  }
  MANY(NOTE)
  show("labels");
}
