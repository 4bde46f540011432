/* A register holds one value at an asm goto and another at the end of its block, where LLVM takes every edge to leave. */
#include "pressure.h"

#if defined __x86_64__ || defined __i386__
#define JUMP_IF(value, label) __asm__ goto("test %0, %0; jnz %l1" : : "r"(value) : "cc" : label)
#elif defined __aarch64__
#define JUMP_IF(value, label) __asm__ goto("cbnz %w0, %l1" : : "r"(value) : : label)
#elif defined __riscv
#define JUMP_IF(value, label) __asm__ goto("beqz %0, 1f; j %l1; 1:" : : "r"(value) : : label)
#else
#define JUMP_IF(value, label) __asm__ goto("cmp %0, #0; beq 1f; b %l1; 1:" : : "l"(value) : "cc" : label)
#endif

/* The result of the call waits in its own register until after the jump, and `kept` is not needed on the other path. */
#define DEFINE(name, DECLARE, FINISH)                                                                                  \
  static OPAQUE void name(uint32_t rounds) {                                                                           \
    DECLARE                                                                                                            \
    uint32_t kept = draw(), made = 0, other = draw(), taken = draw() & 1;                                              \
    do {                                                                                                               \
      made = draw();                                                                                                   \
      JUMP_IF(taken, skip);                                                                                            \
      draw(), kept = other;                                                                                            \
    skip:;                                                                                                             \
    } while (--rounds);                                                                                                \
    note(kept), note(made);                                                                                            \
    FINISH                                                                                                             \
  }

DEFINE(roomy, , )
DEFINE(tight, EIGHT(DRAW, a), EIGHT(NOTE, a))
DEFINE(crowded, MANY(DRAW), MANY(NOTE))

int main(void) {
  for (uint32_t round = 1; round < 20; round++) roomy(round), tight(round), crowded(round);
  show("early exits");
}
