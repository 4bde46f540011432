/* Edges that are critical, indirect or irreducible, and inline assembly, with many values live over them. */
#include "check.h"

#define STATE uint32_t a = draw(), b = draw(), c = draw(), d = draw(), e = draw(), f = draw(), g = draw(), h = draw()
#define NOTE_STATE note(a), note(b), note(c), note(d), note(e), note(f), note(g), note(h)

static OPAQUE void jump_table(const uint8_t *code, int length) {
  STATE;
  for (int i = 0; i < length; i++) {
    switch (code[i] % 9) {
      case 0: a += h; /* falls through */
      case 1: b ^= a >> 3; break;
      case 2: c = draw(); continue;
      case 3: d -= c * b; break;
      case 4: { uint32_t old = e; e = f, f = old; break; }
      case 5: g = 0; break;
      case 6: if (a & 1) continue; h += g + i; break;
      case 7: note(e); break;
    }
    f += d;
  }
  NOTE_STATE;
}

static OPAQUE void threaded(const uint8_t *code, int length) {
  static void *const handlers[] = {&&add, &&exchange, &&call, &&scale};
  STATE;
#define NEXT if (length-- == 0) goto done; goto *handlers[*code++ % 4]
  NEXT;
add: a += b, c += d, e += f; NEXT;
exchange: { uint32_t old = a; a = g, g = h, h = old; } NEXT;
call: b ^= draw(); NEXT;
scale: d = d * 5 + c, f -= e >> 7; NEXT;
done:
  NOTE_STATE;
}

static OPAQUE void two_entries(int steps) {
  STATE;
  if (a & 4) goto second;
first:
  a += b ^ c, d -= e, note(f);
  if (--steps <= 0) goto done;
second:
  b += g, c ^= h + d, e += a, f *= 3;
  if (--steps > 0) goto first;
done:
  NOTE_STATE;
}

static OPAQUE void assembly(int steps) {
  STATE;
  while (steps--) {
    uint32_t sum;
#ifdef __riscv
    __asm__("mv %0, %1\n add %0, %0, %2" : "=&r"(sum) : "r"(a), "r"(b));
    __asm__ volatile("li a0, 0\n li s1, 0\n xor %0, %0, %1" : "+r"(c) : "r"(sum) : "a0", "s1");
#elif defined __arm__ || defined __aarch64__
    sum = a + b;
    __asm__ volatile("" : "+&r"(c) : "r"(sum), "r"(d) : "r0", "r4", "cc");
#else
    __asm__("movl %1, %0\n addl %2, %0" : "=&r"(sum) : "r"(a), "r"(b) : "cc");
    __asm__ volatile("xorl %%eax, %%eax\n xorl %%esi, %%esi\n xorl %1, %0" : "+r"(c) : "c"(sum) : "eax", "esi", "cc");
#endif
    a += d, b ^= c, d += e, e ^= f, f += g, g ^= h, h += sum;
  }
  NOTE_STATE;
}

int main(void) {
  uint8_t code[300];
  for (int i = 0; i < 300; i++) code[i] = draw();
  jump_table(code, 290 + draw() % 8), show("switch");
  threaded(code, 290 + draw() % 8), show("computed goto");
  for (int i = 0; i < 6; i++) two_entries(10 + i);
  show("irreducible");
  assembly(draw() % 8 + 30), show("assembly");
  return 0;
}
