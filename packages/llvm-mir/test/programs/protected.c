/* Where the stack protector puts locals. Each comparison of addresses prints 1 if the layout is safe. */
#include "common.h"

struct inner { char name[12]; };
struct outer { int tag; struct inner inner; };

KEEP void use(volatile void *p) { __asm__ volatile("" ::"r"(p) : "memory"); }
KEEP int above(volatile void *a, volatile void *b) { return (unsigned long)a > (unsigned long)b; }

/* Without a frame pointer llc favours the least used object for the top, and with one the most used. */
#define LAYOUT(name, attribute, uses_of_flag, uses_of_arrays)                                                  \
  KEEP u32 name(int rounds) {                                                                                  \
    volatile int flag = 0;                                                                                     \
    volatile char small[3];                                                                                    \
    volatile struct outer nested;                                                                              \
    attribute volatile char buffer[16];                                                                        \
    BEGIN_PRESSURE                                                                                             \
    _Pragma("unroll") for (int i = 0; i < uses_of_flag; i++) flag += i;                                        \
    _Pragma("unroll") for (int i = 0; i < uses_of_arrays; i++) buffer[i & 15] = nested.tag = small[0] = i;     \
    while (rounds--) { STIR_PRESSURE use(buffer); }                                                            \
    printf("%d%d%d ", above(buffer, &flag), above(&nested, &flag), above(small, &flag));                       \
    return PRESSURE_SUM + flag + buffer[0] + nested.tag + small[0];                                            \
  }

LAYOUT(busy_flag, , 40, 1)
LAYOUT(busy_arrays, , 1, 40)
LAYOUT(aligned, _Alignas(64), 1, 40)

int main(void) {
  u32 sum = busy_flag(next() % 2 + 2);
  sum += busy_arrays(next() % 2 + 2);
  sum += aligned(next() % 2 + 2);
  printf("%x\n", sum);
  return 0;
}
