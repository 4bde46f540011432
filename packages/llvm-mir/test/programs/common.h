typedef unsigned u32;
int printf(const char *, ...);
#define KEEP __attribute__((noinline))

static volatile u32 seed = 12345;
KEEP static u32 next(void) { return seed = seed * 1664525u + 1013904223u; }

/* More values than any target has registers, live from BEGIN_PRESSURE to PRESSURE_SUM. */
#define EIGHT(F, p) F(p##0) F(p##1) F(p##2) F(p##3) F(p##4) F(p##5) F(p##6) F(p##7)
#define MANY(F) EIGHT(F, a) EIGHT(F, b) EIGHT(F, c) EIGHT(F, d)
#define DECLARE(x) u32 x = next();
#define STIR(x) x = x * 3 + (stir ^= x >> 3);
#define SUM(x) +x
#define BEGIN_PRESSURE u32 stir = 1; MANY(DECLARE)
#define STIR_PRESSURE MANY(STIR)
#define PRESSURE_SUM (stir MANY(SUM))
