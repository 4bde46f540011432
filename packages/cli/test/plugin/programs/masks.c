/* More vectors and masks than AVX-512 has registers for. */
#include "pressure.h"
#include <immintrin.h>

#define DRAW_VECTOR(x) __m512i x = _mm512_set1_epi32(draw());
#define DRAW_MASK(x)                                                                                                   \
  __mmask64 x##_mask = _mm512_cmplt_epu8_mask(x, _mm512_set1_epi8(seed));                                              \
  __asm__ volatile("" : "+k"(x##_mask));
#define BLEND(x) x = _mm512_mask_add_epi8(x, x##_mask, x, last), last = _mm512_rol_epi32(x, 3), x##_mask ^= a0_mask;
#define NOTE_VECTOR(x) note(_mm512_reduce_add_epi32(x));

int main(void) {
  MANY(DRAW_VECTOR) EIGHT(DRAW_MASK, a) EIGHT(DRAW_MASK, b)
  __m512i last = a0;
  for (int round = seed % 2; round < 5 + seed % 3; round++) {
    EIGHT(BLEND, a) EIGHT(BLEND, b)
  }
  MANY(NOTE_VECTOR)
  show("masks");
}
