/* Thirty values of three widths, 70 bytes in all, live round a loop that sometimes calls. */
#include "program.h"

#define EACH(F) F(0, 1) F(1, 2) F(2, 3) F(3, 4) F(4, 5) F(5, 6) F(6, 7) F(7, 8) F(8, 9) F(9, 0)
#define START(i, next)                                                                                                 \
  uint32_t l##i = draw();                                                                                              \
  uint16_t w##i = (uint16_t)(l##i >> 7);                                                                               \
  uint8_t b##i = (uint8_t)(l##i >> 21);
#define STEP(i, next)                                                                                                  \
  b##i += (uint8_t)(w##next >> 8) ^ b##next;                                                                           \
  w##i = (uint16_t)((unsigned)w##i + b##i) ^ (uint16_t)l##next;                                                        \
  l##i += l##next ^ w##i;
#define FINISH(i, next) digest = mix(mix(mix(digest, b##i), w##i), l##i);

uint32_t run(void) {
  EACH(START)
  for (uint8_t round = 0; round < 25; round++) {
    EACH(STEP)
    if (b3 & 1) l0 ^= draw();
    if (w5 & 2) {
      uint16_t first = w1;
      w1 = w2, w2 = w7, w7 = first;
    }
  }
  uint32_t digest = 0;
  EACH(FINISH)
  return digest;
}

const uint32_t expected = 0x0be510c1;
