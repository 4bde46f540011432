/* For Cortex-A57, a pass of LLVM's sends every other product to an odd register, as far as its killing use. */
#include "pressure.h"

static volatile float kept;

static OPAQUE float returned(float a, float b) {
  kept = a * a;
  return a * b;
}

int main(void) {
  for (int round = 0; round < 8; round++) {
    float a = draw() % 100, b = draw() % 100;
    note(returned(a, b));
  }
  show("products");
}
