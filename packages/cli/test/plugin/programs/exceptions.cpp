// Values that are live into handlers and destructors, with pads that one call reaches and pads that several share.
#include "pressure.h"

struct Guard {
  uint32_t value;
  ~Guard() { note(value); }
};

static OPAQUE uint32_t risky(uint32_t x) {
  if (x % 5 == 0) throw x;
  if (x % 7 == 0) throw 0.5 * x;
  return x * 3;
}

static OPAQUE void crowded() {
  MANY(DRAW)
  uint32_t mix = 1, step = 0;
  double sum = 0;
  for (int round = 0; round < 40; round++) {
    try {
      Guard outer{mix};
      step = 1, mix += risky(draw());
      EIGHT(STIR, a)
      Guard inner{a3};
      step = 2, mix += risky(draw());
      EIGHT(STIR, b)
      step = 3, sum += risky(draw());
    } catch (uint32_t thrown) {
      mix += thrown + step;
      EIGHT(STIR, c)
    } catch (double thrown) {
      sum += thrown + step;
    }
  }
  MANY(NOTE)
  note(sum);
}

// The two variables change places on the way into the handler.
static OPAQUE void swapping(uint32_t x, uint32_t y) {
  for (int round = 0; round < 30; round++) {
    uint32_t first = x, second = y;
    try {
      risky(draw());
      first = y, second = x + 1;
      risky(draw());
      x += 2;
    } catch (...) {
      x = second, y = first;
    }
  }
  note(x), note(y);
}

static OPAQUE uint32_t rethrowing(uint32_t x) try {
  Guard guard{x};
  return risky(x) + x;
} catch (double) {
  note(x);
  throw;
}

static OPAQUE uint32_t quiet() noexcept { return draw(); }

// Only the handler reads the first value, and the second takes its register before the call's block ends.
static OPAQUE uint32_t overwriting(uint32_t x) {
  uint32_t kept = quiet();
  try {
    kept = risky(x);
  } catch (...) {
    note(kept), kept = 7;
  }
  quiet();
  return kept;
}

int main() {
  crowded(), show("crowded");
  swapping(3, 4), show("swapping");
  for (uint32_t x = 0; x < 30; x++) try { note(rethrowing(x)); } catch (...) { note(~x); }
  show("rethrowing");
  for (uint32_t x = 0; x < 30; x++) note(overwriting(x));
  show("overwriting");
}
