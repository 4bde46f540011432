/* Arguments and locals in registers and in slots. A debugger stops at each PROBE. */
#include "common.h"
#define PROBE __asm__ volatile("probe%=: nop" ::: "memory");
/* The stirring depends on this one, so the compiler cannot move it ahead. */
#define PROBE_STIR __asm__ volatile("probe%=: nop" : "+r"(stir)::"memory");

static inline u32 rotate(u32 word, u32 by) {
  u32 upper = word << by, lower = word >> (32 - by);
  PROBE
  return upper | lower;
}

KEEP u32 roomy(u32 first, u32 second, unsigned char small, unsigned long long wide) {
  u32 sum = first * second + small;
  PROBE
  for (u32 step = 0; step < (second & 3) + 2; step++) {
    u32 drawn = next();
    PROBE
    if (drawn & 256) sum += rotate(drawn, step + 1);
    else first ^= drawn;
    wide += sum;
    PROBE
    small += sum >> 8;
  }
  u32 last = sum + first;
  PROBE
  return last * second + small + (wide >> 20);
}

KEEP u32 crowded(u32 rounds, u32 salt) {
  BEGIN_PRESSURE
  PROBE_STIR
  while (rounds--) {
    STIR_PRESSURE
    PROBE_STIR
    if (a0 & 64) b1 += next() + salt;
    else c2 = rotate(c2, 3) + rotate(d3, 5);
    PROBE_STIR
  }
  PROBE_STIR
  return PRESSURE_SUM + salt;
}

KEEP u32 straight(u32 salt) {
  BEGIN_PRESSURE
  PROBE_STIR
  STIR_PRESSURE
  PROBE_STIR
  seed += next() + PRESSURE_SUM;
  STIR_PRESSURE
  PROBE_STIR
  return PRESSURE_SUM * salt;
}

int main(void) {
  u32 total = 0;
  for (u32 call = 0; call < seed % 2 + 3; call++) total += roomy(next(), next(), next(), next() * 77ull);
  total += crowded(next() % 2 + 4, next());
  printf("%x %x\n", total, straight(next()));
  return 0;
}
