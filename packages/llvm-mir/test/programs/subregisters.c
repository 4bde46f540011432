/* Bytes, high bytes, partial writes and zero-extension under register pressure. */
#include "common.h"
typedef unsigned char u8;
typedef unsigned long long u64;

KEEP u32 bytes(u8 x, u8 y, signed char z, unsigned short w, u8 *out) {
  BEGIN_PRESSURE
  for (int i = 0; i < 9; i++) {
    STIR_PRESSURE
    x += (u8)(a0 >> 8) % (u8)(y | 1);
    y ^= (u8)b1 / (u8)(x | 1);
    z = z / (signed char)((c2 & 63) | 1) + (signed char)a3 % (signed char)((y & 63) | 1);
    w = w * (unsigned short)d4 + (w >> 8) + (a5 < b6);
    out[i] = c7 >> 8;
    d0 += (x > y) + (z < 0);
  }
  return x + y + z + w + PRESSURE_SUM;
}

KEEP u64 extension(u64 dirty, u32 divisor) {
  BEGIN_PRESSURE
  u64 sum = 0;
  for (int i = 0; i < 9; i++) {
    u32 quotient = (u32)dirty / divisor, low = (u32)dirty + a1;
    STIR_PRESSURE
    dirty = dirty * 0x9e3779b97f4a7c15u + next();
    sum += ((u64)quotient << 7) ^ ((u64)low * dirty) ^ (u32)dirty ^ ((u64)b2 << (c3 & 31));
    divisor += quotient & low & 7;
  }
  return sum + PRESSURE_SUM;
}

int main(void) {
  u8 out[9];
  u32 mixed = bytes(next(), next(), next(), next(), out);
  u64 wide = extension(~0ull - next(), next() % 9 + 1);
  printf("%x %x %x %x\n", mixed, out[8], (u32)wide, (u32)(wide >> 32));
  return 0;
}
