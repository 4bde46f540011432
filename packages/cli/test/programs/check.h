/* Each program prints a digest after each part, so a difference shows where it arose. */
#include <stdint.h>
#include <stdio.h>
#include <string.h>

#define OPAQUE __attribute__((noinline))

static volatile uint32_t seed = 12345;
static uint32_t digest;

static OPAQUE uint32_t draw(void) {
  uint32_t x = seed;
  x ^= x << 13, x ^= x >> 17, x ^= x << 5;
  return seed = x;
}

static OPAQUE void note(uint64_t value) { digest = (digest + (uint32_t)value) * 31 + (uint32_t)(value >> 32); }

static void show(const char *part) { printf("%s %08lx\n", part, (unsigned long)digest); }
