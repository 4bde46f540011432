/* More live integers than any target has registers, in every width, with the operations that fix registers on x86. */
#include "check.h"

#define EACH(DO) DO(0, 1) DO(1, 2) DO(2, 3) DO(3, 4) DO(4, 5) DO(5, 6) DO(6, 7) DO(7, 8) DO(8, 9) DO(9, 10) \
  DO(10, 11) DO(11, 12) DO(12, 13) DO(13, 14) DO(14, 15) DO(15, 16) DO(16, 17) DO(17, 0)

static OPAQUE void wide_state(int rounds) {
#define DECLARE(i, next) uint64_t v##i = draw();
#define MIX(i, next) v##i += (v##next << (i + 1) | v##next >> (63 - i)) ^ round;
#define NOTE(i, next) note(v##i);
  EACH(DECLARE)
  for (int round = 0; round < rounds; round++) {
    EACH(MIX)
    if (v3 % 7 == 0) note(v5);
  }
  EACH(NOTE)
}

static OPAQUE void narrow_state(const uint8_t *bytes, int count) {
  uint8_t a = 1, b = 2, c = 3, d = 4, e = 5, f = 6;
  int16_t low = 0, high = 0;
  for (int i = 0; i < count; i++) {
    uint8_t divisor = bytes[i] | 1;
    a += b / divisor, b ^= c % divisor + i, c -= d >> (bytes[i] & 7), d += e > f, e = e * 3 + a, f ^= high >> 8;
    low += (int8_t)c, high = high * 5 + (a << 8 | b);
  }
  note(a), note(b), note(c), note(d), note(e), note(f), note(low), note(high);
}

static OPAQUE uint32_t divide_and_shift(uint32_t a, uint32_t b, int32_t c, uint64_t d) {
  uint32_t quotient = a / (b | 1), rest = b % (a | 1), high = (uint64_t)a * b >> 32;
  uint64_t shifted = d << (a & 63) ^ d >> (b & 63);
  return (a < b ? quotient : 0) + rest + high + c / (int32_t)(b >> 20 | 1) + (shifted >> 17) + (a << (c & 31)) + b;
}

static OPAQUE void rotate_values(int rounds) {
  uint32_t a = draw(), b = draw(), c = draw(), d = draw(), e = draw(), f = draw(), g = draw(), h = draw();
#pragma clang loop unroll(disable)
  while (rounds--) {
    uint32_t first = a;
    a = b, b = c, c = d, d = e, e = f, f = g, g = h, h = first;
    note(a);
  }
  note(b - c), note(d - e), note(f - g), note(h);
}

int main(void) {
  uint8_t bytes[200];
  wide_state(draw() % 8 + 40), show("wide");
  for (int i = 0; i < 200; i++) bytes[i] = draw();
  narrow_state(bytes, 190 + draw() % 8), show("narrow");
  for (int i = 0; i < 200; i++) {
    uint32_t a = draw(), b = draw(), c = draw();
    note(divide_and_shift(a, b, c >> 1, (uint64_t)c * a));
  }
  show("fixed");
  rotate_values(draw() % 8 + 20), show("rotation");
  return 0;
}
