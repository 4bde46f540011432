import { MACHINE_PRELUDE } from './machine-prelude.js';

/** What every generated program begins with. */
export const PRELUDE = String.raw`#include <setjmp.h>
#include <stdarg.h>
#include <stdint.h>
#include <stdio.h>

typedef uint8_t u8;
typedef uint16_t u16;
typedef uint32_t u32;
typedef uint64_t u64;
typedef float f32;
typedef double f64;
typedef long double fmax;
#define VECTOR(lane, count) typedef lane lane##x##count __attribute__((vector_size(sizeof(lane) * count)))
VECTOR(u8, 8); VECTOR(u16, 8); VECTOR(u32, 2); VECTOR(u32, 4); VECTOR(u32, 8); VECTOR(u64, 2);
VECTOR(u8, 16); VECTOR(u32, 16); VECTOR(f64, 4); VECTOR(f32, 2); VECTOR(f32, 4); VECTOR(f32, 8); VECTOR(f64, 2);
typedef struct { f64 a; u32 b; f32 c; } Mixed;
typedef struct { f32 a, b, c, d; } Quad;
typedef struct { u32 a, b; u64 c; u16 d, rest[15]; } Large;

${MACHINE_PRELUDE}
#define OPAQUE static __attribute__((noinline, unused))
static u8 shared_u8;
static u16 shared_u16;
static u32 shared_u32;
static widest_atomic shared_widest;
THREAD u32 own_word;
static THREAD u32 own_words[4];
static u8 bytes[512];
static volatile u32 state = 1, digest, failed_line;
static jmp_buf *landing;

#define CHECK(condition) do if (!(condition) && !failed_line) failed_line = __LINE__; while (0)

OPAQUE u32 draw(void) { return (state = state * 1664525 + 1013904223) ^ state >> 13; }
OPAQUE void note(u32 word) { digest = (digest << 7 | digest >> 25) * 31 + word; }
OPAQUE u32 same(u32 word) { __asm__ volatile("" : "+r"(word)); return word; }
OPAQUE f32 same_float(f32 number) { __asm__ volatile("" : FLOAT_REGISTER(number)); return number; }
OPAQUE void leave_if(u32 condition) { if (condition) longjmp(*landing, 1); }

OPAQUE void fill(u32 *words, u32 count, u32 alignment) {
  CHECK(same((uintptr_t)words) % alignment == 0);
  while (count--) words[count] = draw();
}

OPAQUE Mixed stir_Mixed(Mixed m, u32 word) { return (Mixed){m.c, m.b ^ word, (f32)m.a}; }
OPAQUE Quad stir_Quad(Quad q, u32 word) { return (Quad){q.d, q.a, word & 1 ? q.b : q.c, -q.c}; }
OPAQUE Large stir_Large(Large l, u32 word) { return (Large){l.b + word, (u32)l.c, l.c * l.a, (u16)(l.d + l.rest[14])}; }

OPAQUE u32 total(const char *kinds, ...) {
  va_list list;
  u32 sum = 0;
  va_start(list, kinds);
  for (; *kinds; kinds++) {
    sum *= 33;
    if (*kinds == 'w') sum += va_arg(list, u32);
    if (*kinds == 'q') sum += va_arg(list, u64) >> 17;
    if (*kinds == 'd') sum += (int32_t)(va_arg(list, f64) * 4096);
    if (*kinds == 'l') sum += (int32_t)(va_arg(list, fmax) * 4096);
  }
  va_end(list);
  return sum;
}

#ifdef __cplusplus
static u32 open_guards, open_tries;
struct Guard {
  u32 &watched;
  Guard(u32 &word) : watched(word) { open_guards++; }
  ~Guard() { open_guards--, note(watched); }
};
struct Try {
  Try() { open_tries++; }
  ~Try() { open_tries--; }
};
OPAQUE void throw_if(u32 condition, u32 word) { if (condition && open_tries) throw word; }
#else
enum { open_guards };
#endif
`;
