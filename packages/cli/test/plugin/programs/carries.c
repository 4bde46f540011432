/* Words added to wide sums. The zero above each word is wanted between an addition and the use of its carry. */
#include <stdint.h>

uint64_t sums(const uint32_t *words, int count) {
  uint64_t a = 1, b = 2, c = 3, d = 4;
  while (count--) {
    a += words[0];
    b += words[1] ^ (uint32_t)(a >> 9);
    c += words[2] ^ (uint32_t)(b >> 9);
    d += words[3] ^ (uint32_t)(c >> 9);
    words += d & 3;
  }
  return a * b ^ c * d;
}
