/* Values of 8, 16 and 32 bits that are live together, and turn into each other. */
#include "program.h"

static OPAQUE uint8_t crc8(uint8_t crc, uint8_t byte) {
  crc ^= byte;
  for (uint8_t bit = 0; bit < 8; bit++) crc = (uint8_t)(crc & 0x80 ? crc << 1 ^ 0x31 : crc << 1);
  return crc;
}

static OPAQUE uint16_t gcd(uint16_t a, uint16_t b) {
  while (b != 0) {
    uint16_t rest = a % b;
    a = b, b = rest;
  }
  return a;
}

static OPAQUE uint16_t square_root(uint32_t x) {
  uint32_t root = 0;
  for (uint32_t bit = UINT32_C(1) << 30; bit != 0; bit >>= 2) {
    if (x >= root + bit) x -= root + bit, root = (root >> 1) + bit;
    else root >>= 1;
  }
  return (uint16_t)root;
}

static OPAQUE uint32_t widths(uint8_t a, uint16_t b, uint32_t c, int8_t d) {
  for (uint8_t round = 0; round < 9; round++) {
    uint16_t product = (uint16_t)((unsigned)a * (uint8_t)(b >> 8));
    int16_t signed_product = (int16_t)(d * (int8_t)b);
    c = c * 5 + product + (uint32_t)(int32_t)signed_product;
    b = (uint16_t)((unsigned)b << 8 | a) ^ (uint16_t)(c >> (round & 7));
    a = (uint8_t)(a + (c >> 24));
    d = (int8_t)(signed_product < 0 ? d >> 1 : d ^ a);
  }
  return c / (b | 1u) + a + (uint32_t)(int32_t)d;
}

uint32_t run(void) {
  uint32_t digest = 0;
  uint8_t crc = 0;
  for (uint8_t round = 0; round < 20; round++) {
    uint32_t x = draw();
    crc = crc8(crc, (uint8_t)x);
    digest = mix(digest, gcd((uint16_t)x, (uint16_t)(x >> 16)));
    digest = mix(digest, square_root(x));
    digest = mix(digest, widths(crc, (uint16_t)(x >> 3), digest, (int8_t)(x >> 9)));
  }
  return digest;
}

const uint32_t expected = 0x6c55cadb;
