/* Position-independent Thumb code makes the address of a label beside a label of its own, so no two copies look alike. */
#include "pressure.h"

static OPAQUE void hop(uint32_t rounds) {
  EIGHT(DRAW, a) EIGHT(DRAW, b)
  uint32_t mix = 0;
  void *volatile next;
first:
  EIGHT(STIR, a)
  next = &&second;
  if (rounds--) goto *next;
  goto done;
second:
  EIGHT(STIR, b)
  next = draw() & 1 ? &&first : &&second;
  if (rounds--) goto *next;
done:
  EIGHT(NOTE, a) EIGHT(NOTE, b)
}

int main(void) {
  hop(20);
  show("label addresses");
}
