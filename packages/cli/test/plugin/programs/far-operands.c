/* Inline assembly on stack objects beyond the reach of an offset, while every register is taken. */
#include "pressure.h"

static OPAQUE void fill(uint32_t *words, int count) {
  while (count--) words[count] = draw();
}

int main(void) {
  uint32_t first = draw(), second = draw(), far[1500];
  fill(far, 1500);
  MANY(DRAW)
  uint32_t mix = 1;
  for (int round = 0; round < 20; round++) {
    MANY(STIR)
    __asm__ volatile("" : "+m"(first), "+m"(second));
    MANY(STIR)
  }
  MANY(NOTE)
  note(first + second + far[mix % 1500]);
  show("far operands");
}
