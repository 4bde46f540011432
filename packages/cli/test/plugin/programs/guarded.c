/* Every low register is taken when the stack's guard is loaded: by arguments on entry, or by a result on return. */
#include "pressure.h"

uint32_t entered(uint32_t a, uint32_t b, uint32_t c, uint32_t d, uint32_t e, uint32_t f, uint32_t g, uint32_t h,
                 uint32_t i, uint32_t j) {
  while (a--) b += c, c ^= d, d += e, e ^= f, f += g, g ^= h, h += i, i ^= j, j += b;
  return b;
}

typedef uint32_t octet __attribute__((vector_size(32)));

octet left(octet a, octet b, uint64_t c, uint64_t d) { return c < d ? a + b : a ^ b; }
