/* Scalars, vectors and long doubles that live across calls. */
#include "common.h"
typedef float floats __attribute__((vector_size(32)));
typedef int ints __attribute__((vector_size(16)));
#if defined __i386__ || defined __x86_64__
typedef long double widest;
#else
typedef double widest;
#endif

KEEP double half(double x) { return x / 2; }
KEEP widest third(widest x, float y) { return x / 4 + y; }

#define NEW_DOUBLE(x) double x = next() & 255;
#define NEW_FLOAT(x) float x = next() & 255;
#define NEW_WIDEST(x) widest x = next() & 255;
#define STEP(x) x = (int)(x < carry ? x + carry : __builtin_fabs(carry - x)) & 1023, carry = x;
KEEP int scalars(int rounds) {
  EIGHT(NEW_DOUBLE, a) EIGHT(NEW_DOUBLE, b) EIGHT(NEW_FLOAT, c) EIGHT(NEW_WIDEST, d)
  double carry = 1;
  while (rounds--) {
    MANY(STEP)
    carry = half(carry) + third(d3, c2);
  }
  return carry MANY(SUM);
}

#define NEW_FLOATS(x) floats x = (floats){1, 2, 3, 4, 5, 6, 7, 8} * (float)(next() & 15);
#define NEW_INTS(x) ints x = (ints){1, 2, 3, 4} * (int)(next() & 255);
#define STEP_FLOATS(x) x = (x + wide) * 0.5f, wide = __builtin_shufflevector(x, wide, 1, 8, 3, 2, 13, 4, 7, 6);
#define STEP_INTS(x) x = (x + narrow) & 0xffff, narrow = __builtin_shufflevector(x, narrow, 1, 4, 3, 2) ^ x;
KEEP int vectors(int rounds) {
  EIGHT(NEW_FLOATS, a) EIGHT(NEW_INTS, b) EIGHT(NEW_INTS, c)
  floats wide = a0;
  ints narrow = b0;
  while (rounds--) {
    EIGHT(STEP_FLOATS, a) EIGHT(STEP_INTS, b) EIGHT(STEP_INTS, c)
    if (rounds & 1) narrow[2] += next() & 7;
  }
  floats sum = wide EIGHT(SUM, a);
  ints total = narrow EIGHT(SUM, b) EIGHT(SUM, c);
  return (int)(sum[0] + sum[5] + sum[7]) + total[0] + total[3];
}

int main(void) {
  printf("%x %x\n", scalars(next() % 2 + 5), vectors(next() % 2 + 3));
  return 0;
}
