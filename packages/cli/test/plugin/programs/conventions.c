/* Integers, floats and vectors stay live across calls of each convention, whose callees write all that they may. */
#include "pressure.h"

typedef float Vector __attribute__((vector_size(16)));
#define DRAW_FLOAT(x) double x = draw() % 1000;
#define STIR_FLOAT(x) x = x * 0.5 + mix % 64;
#define DRAW_VECTOR(x) Vector x = {draw() % 9, 1, draw() % 7, 3};
#define STIR_VECTOR(x) x = x * 0.5f + (float)(mix % 8);
#define NOTE_VECTOR(x) note(x[0] + 3 * x[2] + 5 * x[3]);

#define TRY(name, ...)                                                                                                 \
  OPAQUE __attribute__((__VA_ARGS__)) uint32_t name##_callee(uint32_t mix, uint32_t p, double q, uint32_t r,           \
                                                             uint32_t s, uint32_t t, uint32_t u, uint32_t v) {         \
    EIGHT(DRAW, a) EIGHT(DRAW, b) EIGHT(DRAW_VECTOR, v)                                                                \
    EIGHT(STIR, a) EIGHT(STIR, b) EIGHT(STIR_VECTOR, v) EIGHT(NOTE_VECTOR, v)                                          \
    return mix + p + (uint32_t)q + r * s + (t ^ u) - v;                                                                \
  }                                                                                                                    \
  static OPAQUE void name(void) {                                                                                      \
    EIGHT(DRAW, a) EIGHT(DRAW_FLOAT, f) EIGHT(DRAW_VECTOR, v)                                                          \
    uint32_t mix = 1;                                                                                                  \
    for (int round = seed % 2; round < 4; round++) {                                                                   \
      mix = name##_callee(mix, a0, f0, a1, a2, a3, a4, a5);                                                            \
      EIGHT(STIR, a) EIGHT(STIR_FLOAT, f) EIGHT(STIR_VECTOR, v)                                                        \
    }                                                                                                                  \
    EIGHT(NOTE, a) EIGHT(NOTE, f) EIGHT(NOTE_VECTOR, v) show(#name);                                                   \
  }

#if defined __x86_64__
#define ALL(F) F(most, preserve_most) F(all, preserve_all) F(none, preserve_none) F(microsoft, ms_abi) \
  F(registers, regcall) F(swift, swiftcall) F(vectors, vectorcall)
#elif defined __i386__
#define ALL(F) F(popping, stdcall) F(fast, fastcall) F(method, thiscall) F(three, regparm(3)) F(registers, regcall)
#elif defined __aarch64__
#define ALL(F) F(most, preserve_most) F(all, preserve_all) F(none, preserve_none) F(vectors, aarch64_vector_pcs) \
  F(swift, swiftcall)
#elif defined __arm__
#define ALL(F) F(soft, pcs("aapcs")) F(plain, used)
#else
#define ALL(F) F(plain, used)
#endif

ALL(TRY)

int main(void) {
#define CALL(name, ...) name();
  ALL(CALL)
}
