/* A program is right if run() returns `expected`. No result depends on the width of int or on the order of bytes. */
#include <stdint.h>

#define OPAQUE __attribute__((noinline))

extern const uint32_t expected;
uint32_t run(void);

static volatile uint32_t seed = 12345;

static OPAQUE __attribute__((unused)) uint32_t draw(void) {
  uint32_t x = seed;
  x ^= x << 13, x ^= x >> 17, x ^= x << 5;
  return seed = x;
}

static inline uint32_t mix(uint32_t digest, uint32_t value) { return (digest << 5) + (digest >> 27) + value; }
