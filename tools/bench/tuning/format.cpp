// {fmt} on integers, floats and strings: type-erased arguments, small buffers and cleanups.
#include "../programs/common-cpp.h"
#define FMT_HEADER_ONLY
#define FMT_STATIC_THOUSANDS_SEPARATOR ','
#include <fmt/format.h>

int main() {
  for (int line = 0; line < 600; line++) {
    int n = next_random();
    absorb(fmt::format("{:>12} {:#x} {:*^16} {} {:.6e} {:+09.2f}", n, 1ll * n * n, "register", n / 7.0, n * 1e9, n / 64.0));
  }
  return report();
}
