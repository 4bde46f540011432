/* Frame and base pointers, far stack objects, stack arguments, tail calls and jump tables. */
#include "common.h"

KEEP void fill(void *memory, u32 size) {
  for (unsigned char *byte = memory; size--;) *byte++ = next() >> 24;
}

KEEP u32 realigned(u32 size) {
  BEGIN_PRESSURE
  _Alignas(64) u32 fixed[16];
  unsigned char dynamic[size];
  fill(fixed, sizeof fixed);
  fill(dynamic, size);
  STIR_PRESSURE
  return fixed[size & 15] + dynamic[size - 1] + ((unsigned long)fixed & 63) + PRESSURE_SUM;
}

/* On RISC-V, llc reaches neighbouring far objects from one base register, which fixes their distances. */
KEEP u32 far(void) {
  volatile char one;
  volatile long long eight;
  volatile short two;
  volatile char three[3];
  _Alignas(16) volatile u32 aligned;
  volatile char last;
  char large[5001];
  BEGIN_PRESSURE
  fill(large, sizeof large);
  one = a0, eight = a1, two = a2, three[1] = a3, aligned = a4, last = a5;
  fill((void *)&two, 1), fill((void *)&eight, 4), fill((void *)three, 3), fill((void *)&aligned, 2);
  STIR_PRESSURE
  return one + eight + two + three[1] + aligned + last + large[77] + PRESSURE_SUM;
}

KEEP u32 sink(u32 a, u32 b, u32 c, u32 d, u32 e, u32 f, u32 g, u32 h, u32 i, u32 j) {
  return a + b * 2 + c * 3 + d * 5 + e * 7 + f * 11 + g * 13 + h * 17 + i * 19 + j * 23;
}
u32 (*volatile indirect)(u32, u32, u32, u32, u32, u32, u32, u32, u32, u32) = sink;

KEEP u32 arguments(u32 a, u32 b, u32 c, u32 d, u32 e, u32 f, u32 g, u32 h, u32 i, u32 j) {
  BEGIN_PRESSURE
  STIR_PRESSURE
  seed += PRESSURE_SUM + i * j;
  return a & 1 ? indirect(a, b, c, d, e, f, g, h, i, j) : sink(j, i, h, g, f, e, d, c, b, a);
}

KEEP u32 tables(u32 rounds) {
  BEGIN_PRESSURE
  while (rounds--) {
    switch (next() >> 29) {
      case 0: a0 += b1; /* falls through */
      case 1: b2 ^= next(); /* falls through */
      case 2: c3 -= d4; continue;
      case 3: STIR_PRESSURE /* falls through */
      case 5: d5 = a6 * c7; break;
      case 6: continue;
    }
    switch (d5 & 7) {
      case 0: a1 += next(); /* falls through */
      case 2: b3 += a1; /* falls through */
      case 3: c4 += b3; break;
      case 4: d6 ^= c4; /* falls through */
      case 6: a7 += d6;
    }
  }
  return PRESSURE_SUM;
}

KEEP u32 variadic(int count, ...) {
  __builtin_va_list list;
  __builtin_va_start(list, count);
  u32 sum = 0;
  while (count--) sum = sum * 3 + __builtin_va_arg(list, u32) + (u32)__builtin_va_arg(list, double);
  __builtin_va_end(list);
  return sum;
}

int main(void) {
  u32 results[] = {realigned(next() % 50 + 1), far(), tables(200), variadic(2, 1, 2.0, 3, 4.0)};
  for (u32 i = 0; i < 4; i++) printf("%x %x\n", results[i], arguments(i, 2, 3, 4, 5, 6, 7, 8, next(), results[i]));
  return 0;
}
