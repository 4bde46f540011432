/* A scalar constant or argument that feeds a vector instruction must not become its memory operand. */
#include "pressure.h"

OPAQUE float opaque_float(float x) { return *(volatile float *)&x; }
OPAQUE double opaque_double(double x) { return *(volatile double *)&x; }

#define SELECTING(name, Type, opaque)                                                                                  \
  OPAQUE Type name(int count, Type a, Type b, Type c, Type d, Type e, Type f, Type g, Type h, Type ninth) {            \
    Type sum = 0;                                                                                                      \
    for (int i = 0; i < count; i++) {                                                                                  \
      Type x = opaque(i) * (Type)1.5 - (Type)2.25;                                                                     \
      sum += opaque(x) > (Type)0.25 ? (Type)1.5 : 0;                                                                   \
      sum += opaque(x) > 1 ? (Type)2.25 : 0;                                                                           \
      sum += opaque(sum) > 3 ? ninth : 0;                                                                              \
    }                                                                                                                  \
    return sum + ninth;                                                                                                \
  }

SELECTING(floats, float, opaque_float)
SELECTING(doubles, double, opaque_double)

int main(void) {
  note(floats(draw() % 4 + 5, 1, 2, 3, 4, 5, 6, 7, 8, 9) * 4), show("floats");
  note(doubles(draw() % 4 + 5, 1, 2, 3, 4, 5, 6, 7, 8, 9) * 4), show("doubles");
}
