/* Tuples of two to four vectors, whole and by member, with too few registers to keep them all. */
#include "pressure.h"
#include <arm_neon.h>

static uint8_t bytes[1024];

#define LOAD(x) uint8x16x3_t x = vld3q_u8(bytes + draw() % 900);
#define MIX(x)                                                                                                         \
  x.val[1] = veorq_u8(x.val[0], index), index = vaddq_u8(vqtbl3q_u8(x, vshrq_n_u8(index, 2)), x.val[2]);               \
  x = vld3q_lane_u8(bytes + round, x, 5);
#define STORE(x) vst3q_u8(bytes + draw() % 900, x);

static OPAQUE void crowded(void) {
  EIGHT(LOAD, a) EIGHT(LOAD, b)
  uint8x16_t index = vld1q_u8(bytes);
  for (int round = seed % 2; round < 5; round++) {
    EIGHT(MIX, a) EIGHT(MIX, b)
  }
  EIGHT(STORE, a) EIGHT(STORE, b)
}

OPAQUE uint8x8x4_t rotated(uint8x8x4_t x) { return (uint8x8x4_t){{x.val[3], x.val[0], x.val[0], x.val[1]}}; }

static OPAQUE void shuffled(void) {
  for (int at = 0; at < 900; at += 32) {
    uint8x8x4_t x = vld4_u8(bytes + at);
    uint8x8x2_t pair = {{x.val[2], x.val[1]}};
    vst4_u8(bytes + at, rotated(x));
    vst2_u8(bytes + at + 7, pair);
  }
}

int main(void) {
  for (int at = 0; at < 1024; at++) bytes[at] = draw();
  crowded(), shuffled();
  for (int at = 0; at < 1024; at++) note(bytes[at]);
  show("tuples");
}
