/* Arguments that change places or go on the stack, recursion, calls through pointers, and a switch. */
#include "program.h"

static OPAQUE uint32_t many(uint8_t a, uint32_t b, uint16_t c, uint32_t d, uint8_t e, uint32_t f, uint16_t g, uint8_t h) {
  return mix(mix(mix(b + a, d ^ c), f - e), (uint32_t)g << (h & 7));
}

static OPAQUE uint32_t rotate(uint8_t depth, uint16_t a, uint16_t b, uint8_t c, uint8_t d, uint32_t e, uint32_t f) {
  if (depth == 0) return many(c, f, b, e, d, e ^ f, a, c);
  return mix(rotate(depth - 1, b, (uint16_t)(a + 1u), d, c, f, e + c), a) ^ d;
}

static OPAQUE uint16_t add(uint16_t a, uint8_t b) { return (uint16_t)((unsigned)a + b); }
static OPAQUE uint16_t turn(uint16_t a, uint8_t b) { return (uint16_t)((unsigned)a << 3 | a >> 13) ^ b; }
static uint16_t (*volatile steps[])(uint16_t, uint8_t) = {add, turn};

uint32_t run(void) {
  uint32_t digest = 0;
  uint16_t word = 1;
  uint8_t byte = 2;
  for (uint8_t round = 0; round < 40; round++) {
    uint32_t x = draw();
    switch (x & 7) {
    case 0: word = steps[round & 1](word, byte); break;
    case 1: byte ^= (uint8_t)turn(word, round); break;
    case 2: digest += many(byte, x, word, digest, round, ~x, (uint16_t)x, byte); break;
    case 3: digest ^= rotate(round & 7, word, (uint16_t)x, byte, round, x, digest); break;
    case 4: word ^= (uint16_t)(x >> 16); break;
    case 5: byte += (uint8_t)(word >> 8); break;
    default: word = add(word, (uint8_t)(x >> 8));
    }
    digest = mix(mix(digest, word), byte);
  }
  return digest;
}

const uint32_t expected = 0x966da43c;
