/* Values that live across every kind of call, and frames that need a frame or base pointer. */
#include "check.h"
#include <setjmp.h>
#include <stdarg.h>

typedef struct { uint32_t words[5]; } Record;

static OPAQUE uint32_t twelve(int a, int b, int c, int d, int e, int f, int g, int h, int i, int j, uint64_t k, int l) {
  note(k);
  return a + 2 * b + 3 * c + 5 * d + 7 * e + 11 * f + 13 * g + 17 * h + 19 * i + 23 * j + (k >> 30) + l;
}

static OPAQUE uint64_t sum_pairs(int count, ...) {
  uint64_t sum = 0;
  va_list list;
  va_start(list, count);
  while (count--) sum = sum * 3 + va_arg(list, uint32_t), sum ^= va_arg(list, uint64_t);
  va_end(list);
  return sum;
}

static OPAQUE Record shuffle(Record record, uint32_t key) {
  for (int i = 0; i < 5; i++) record.words[i] += record.words[(i + key) % 5] ^ draw();
  return record;
}

static uint32_t difference(uint32_t a, uint32_t b) { return a - b; }
static uint32_t (*volatile operation)(uint32_t, uint32_t) = difference;
static OPAQUE uint32_t swapped_tail_call(uint32_t a, uint32_t b) { return operation(b, a); }

static OPAQUE uint32_t descend(uint32_t depth, uint32_t a, uint32_t b) {
  if (depth == 0) return a;
  return descend(depth - 1, b, a + depth) * a + descend(depth / 2, a ^ b, b) * b;
}

static OPAQUE void fill(uint32_t *words, int count) {
  while (count--) words[count] = draw();
}

static OPAQUE void large_frame(int count) {
  _Alignas(64) uint32_t aligned[900];
  uint32_t variable[count], a = draw(), b = draw(), c = draw(), d = draw();
  fill(aligned, 900), fill(variable, count);
  for (int i = 0; i < count; i++) note(a += aligned[b % 900]), b ^= variable[i] + c, c += d, d ^= a;
  note((uintptr_t)aligned % 64), note(b), note(c), note(d);
}

static jmp_buf place;
static OPAQUE void leave(uint32_t value) { note(value), longjmp(place, 1); }

static OPAQUE void return_twice(void) {
  uint32_t a = draw(), b = draw(), c = draw();
  if (setjmp(place)) {
    note(a), note(b), note(c);
    return;
  }
  uint32_t d = draw(), e = draw(), f = draw(), g = draw();
  note(draw()), leave(d * e + f * g);
}

int main(void) {
  Record record = {{1, 2, 3, 4, 5}};
  for (int i = 0; i < 20; i++) {
    uint32_t a = draw() % 999, b = draw() % 999, c = draw() % 999;
    note(twelve(a, b, c, i, a, c, b, a + b, b + c, a + c, (uint64_t)a << 29, i));
    note(sum_pairs(3, a, (uint64_t)b << 33, c, (uint64_t)a, b, (uint64_t)c << 40));
    record = shuffle(record, a);
    note(swapped_tail_call(record.words[b % 5], c));
  }
  show("arguments");
  note(descend(draw() % 2 + 12, 3, 4)), show("recursion");
  large_frame(draw() % 8 + 30), show("frame");
  return_twice(), show("setjmp");
  return 0;
}
