/* More live values than any of the machines has registers. */
#include "../../programs/check.h"

#define EIGHT(F, p) F(p##0) F(p##1) F(p##2) F(p##3) F(p##4) F(p##5) F(p##6) F(p##7)
#define MANY(F) EIGHT(F, a) EIGHT(F, b) EIGHT(F, c) EIGHT(F, d) EIGHT(F, e)
#define DRAW(x) uint32_t x = draw();
#define STIR(x) x = x * 5 + mix, mix ^= x >> 3;
#define NOTE(x) note(x);
