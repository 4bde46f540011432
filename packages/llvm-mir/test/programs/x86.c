/* Thread-local storage, atomics, other conventions and inline assembly. */
#include "common.h"

__thread u32 local = 7;
static __thread u32 hidden;
unsigned long long shared;

#ifdef __x86_64__
KEEP __attribute__((ms_abi)) u32 windows(u32 a, double b) { return a + b + next(); }
KEEP __attribute__((preserve_most)) u32 most(u32 a) { return a ^ next(); }
KEEP __attribute__((preserve_none)) u32 none(u32 a, u32 b) { return a * b + next(); }
#else
KEEP __attribute__((fastcall)) u32 windows(u32 a, double b) { return a + b + next(); }
KEEP __attribute__((regparm(3))) u32 most(u32 a) { return a ^ next(); }
KEEP __attribute__((stdcall)) u32 none(u32 a, u32 b) { return a * b + next(); }
#endif

KEEP u32 conventions(int rounds) {
  BEGIN_PRESSURE
  double kept = next() & 255;
  while (rounds--) {
    STIR_PRESSURE
    a0 += windows(b1, kept) + local++;
    b2 += most(c3) + (hidden += d4);
    c5 += none(d6, a7);
    kept += __atomic_fetch_xor(&shared, (unsigned long long)a1 << 9, __ATOMIC_SEQ_CST) & 3;
  }
  return kept + PRESSURE_SUM;
}

KEEP u32 assembly(int rounds) {
  BEGIN_PRESSURE
  u32 memory = 3, high, early;
  unsigned char byte = 1;
  long double real = 4;
  while (rounds--) {
    STIR_PRESSURE
    __asm__("mull %3" : "=a"(a0), "=d"(high) : "0"(a0), "rm"(b1) : "cc");
    __asm__("movl %2, %0; addl %3, %0; xorl %0, %1" : "=&r"(early), "+m"(memory) : "r"(c2), "r"(high) : "cc");
    __asm__("addb %h1, %b0" : "+Q"(byte) : "Q"(d3) : "cc");
    __asm__("roll %b1, %0; xorl %%edx, %%edx" : "+r"(a4) : "c"(early) : "edx", "cc");
    __asm__("fchs" : "+t"(real));
    b5 += byte + memory + (int)real;
  }
  return PRESSURE_SUM;
}

int main(void) {
  printf("%x %x\n", conventions(next() % 2 + 5), assembly(next() % 2 + 5));
  return 0;
}
