/* More vectors and masks than there are registers, beside instructions that reach only the first 16, and MMX. */
#include "common.h"
#include <immintrin.h>

#define FORTY(F) MANY(F) EIGHT(F, e)
#define LOAD(x) __m512i x = _mm512_set1_epi32(next());
#define MASK(x) __mmask16 k##x = _mm512_cmplt_epi32_mask(x, total = _mm512_rol_epi32(_mm512_add_epi32(total, x), 3));
#define BLEND(x) x = _mm512_mask_add_epi32(x, k##x, x, total);
#define GATHER(x) total = _mm512_xor_si512(_mm512_rol_epi32(total, 1), x);

KEEP u32 masks(int rounds) {
  __m512i total = _mm512_setr_epi32(1, -2, 3, -4, 5, -6, 7, -8, 9 << 27, 10, 11 << 20, 12, -13, 14 << 28, 15, 16);
  FORTY(LOAD)
  while (rounds--) {
    FORTY(MASK)
    if (rounds & 1) total = _mm512_add_epi32(total, _mm512_set1_epi32(next()));
    FORTY(BLEND)
  }
  FORTY(GATHER)
  return _mm512_reduce_add_epi32(total);
}

KEEP __m128i pass(__m128i a, __m128i b) { return _mm_add_epi32(a, _mm_slli_epi32(b, 1)); }

#define NARROW(x) __m128i x = _mm_set1_epi32(next()); float f##x = next() & 63;
#define MIX(x) x = _mm_hadd_epi32(x, total); total = _mm_sign_epi16(_mm_add_epi32(x, total), x); f##x += step;
#define FOLD(x) total = pass(total, x); total = pass(total, _mm_set1_epi32(-1)); step += f##x;

KEEP u32 narrow(int rounds) {
  __m128i total = _mm_setr_epi32(1, 2, 3, 4);
  float step = next() & 3;
  MANY(NARROW)
  while (rounds--) { MANY(MIX) }
  MANY(FOLD)
  return _mm_cvtsi128_si32(total) + (u32)step;
}

/* It must not be given what the rest of the module has. */
#define PLAIN(x) double x = next() & 255;
#define SCALE(x) x = x * 0.5 + sum; sum = x - sum;
KEEP __attribute__((target("no-avx512f"))) u32 plain(int rounds) {
  double sum = 0;
  MANY(PLAIN)
  while (rounds--) { MANY(SCALE) }
  return (int)(sum MANY(SUM));
}

#define PAIR(x) __m64 x = (__m64)(long long)next();
#define ADD(x) __asm__ volatile("paddw %1, %0" : "+y"(x) : "y"(sum)); __asm__ volatile("pxor %1, %0" : "+y"(sum) : "y"(x));
KEEP u32 mmx(int rounds) {
  __m64 sum = (__m64)1LL;
  EIGHT(PAIR, a) EIGHT(PAIR, b)
  while (rounds--) { EIGHT(ADD, a) EIGHT(ADD, b) }
  volatile u32 result = (long long)sum;
  __asm__ volatile("emms");
  return result;
}

int main(void) {
  printf("%x ", masks(next() % 2 + 5));
  printf("%x ", narrow(next() % 2 + 5));
  printf("%x ", plain(next() % 2 + 5));
  printf("%x\n", mmx(next() % 2 + 5));
  return 0;
}
