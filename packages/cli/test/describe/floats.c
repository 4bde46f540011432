/* More floats, doubles and long integers than there are registers, live across calls. Every result is exact. */
#include "program.h"

#define FOUR(F, n) F(n##0, n##1) F(n##1, n##2) F(n##2, n##3) F(n##3, 10)
#define EACH(F) FOUR(F, 1) FOUR(F, 2) FOUR(F, 3) FOUR(F, 4) FOUR(F, 5)
#define START(i, next) float f##i = (int)(draw() & 15); double d##i = (int)(draw() & 255); uint64_t l##i = draw();
#define STEP(i, next) \
  f##i = f##i > f##next ? f##i - f##next : f##next + 1; \
  d##i += d##next - f##i; \
  l##i = (uint64_t)(uint32_t)l##next * (uint32_t)(l##i >> 9) + (int32_t)l##i;
#define FINISH(i, next) digest = mix(mix(digest, (int)f##i + (int)d##i), l##i ^ l##i >> 32);

uint32_t run(void) {
  EACH(START)
  for (int round = draw() & 1; round < 7; round++) {
    EACH(STEP)
    if (l12 & 1) l10 ^= draw();
  }
  uint32_t digest = 0;
  EACH(FINISH)
  return digest;
}

const uint32_t expected = 0xb852302d;
