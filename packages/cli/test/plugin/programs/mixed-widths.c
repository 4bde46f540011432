/* Floats and doubles at once, which on VFP share their registers, and 64-bit integers in pairs. */
#include "pressure.h"

#define DRAW_FLOAT(x) float x = draw() % 512;
#define DRAW_DOUBLE(x) double x = draw() % 512;
#define TURN(x) x = x * 0.5f + last, last = (int)x % 16;

OPAQUE double blend(float a, double b, float c, double d) { return a + b * 2 - c + d; }

int main(void) {
  EIGHT(DRAW_FLOAT, a) EIGHT(DRAW_FLOAT, b) EIGHT(DRAW_FLOAT, c) EIGHT(DRAW_DOUBLE, d) EIGHT(DRAW_DOUBLE, e)
  float last = 1;
  static volatile uint64_t wide = 5;
  for (int round = seed % 2; round < 6; round++) {
    MANY(TURN)
    e3 = blend(a1, d2, b3, e4) + 4096;
    wide = wide * 3 + (uint32_t)e3;
#ifdef __thumb2__
    uint64_t copy;
    __asm__("ldrd %Q0, %R0, %1" : "=&r"(copy) : "Q"(wide));
    __asm__("adds %Q0, %Q0, %R0" : "+r"(copy) : : "cc");
    note(copy);
#endif
  }
  MANY(NOTE)
  note(wide), show("widths");
}
