/* Pressure on the floating-point and vector registers, across calls and constants. */
#include "check.h"

typedef float Vector __attribute__((vector_size(16)));

static OPAQUE double fraction(void) { return (draw() % 2000 + 1) / 1024.0; }

static OPAQUE void note_real(double value) {
  uint64_t bits;
  memcpy(&bits, &value, sizeof bits);
  note(bits);
}

#define UNROLLED(i, count) _Pragma("unroll") for (int i = 0; i < count; i++)

static OPAQUE void filter(int steps) {
  double wide[18];
  float narrow[18];
  UNROLLED(i, 18) wide[i] = fraction(), narrow[i] = fraction();
  for (int step = 0; step < steps; step++) {
    UNROLLED(i, 18) {
      wide[i] = wide[(i + 1) % 18] * 0.37 + narrow[(i + 5) % 18] * 0.61;
      narrow[i] = narrow[i] > wide[i] ? narrow[i] - 0.3f : narrow[(i + 7) % 18] + 0.2f;
    }
    if (step % 5 == 0) note_real(wide[0]);
  }
  UNROLLED(i, 18) note_real(wide[i]), note_real(narrow[i]);
}

static OPAQUE void vectors(int steps) {
  Vector rows[18];
  UNROLLED(i, 18) {
    float x = fraction();
    rows[i] = (Vector){x, x + 1, x * x, -x};
  }
  while (steps--) {
    UNROLLED(i, 18) rows[i] = rows[(i + 1) % 18] * 0.5f - __builtin_shufflevector(rows[i], rows[i], 1, 2, 3, 0) * 0.25f;
    note_real(rows[2][1]);
  }
  UNROLLED(i, 18) note_real(rows[i][i % 4]);
}

static OPAQUE long double extended(long double x, int terms) {
  long double sum = 0, term = 1;
  for (int i = 1; i <= terms; i++) sum += term, term *= x / i, note(i);
  return sum;
}

int main(void) {
  filter(draw() % 4 + 20), show("scalars");
  vectors(draw() % 4 + 6), show("vectors");
  note_real(extended(fraction(), draw() % 4 + 12)), show("long double");
  return 0;
}
