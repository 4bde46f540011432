// fast_float reads decimal numbers: wide multiplications and rare slow paths.
#include "../programs/common-cpp.h"
#include <fast_float/fast_float.h>

int main() {
  static char text[64];
  for (int i = 0; i < 3000; i++) {
    char *end = text;
    for (int digits = 2 + next_random() % 28; digits > 0; digits--) *end++ = '0' + next_random() % 10;
    text[1 + i % (end - text - 1)] = '.';
    for (char letter : {'e', i % 2 ? '-' : '+', char('0' + i % 3), char('0' + i % 10)}) *end++ = letter;
    double wide = 0;
    float narrow = 0;
    fast_float::from_chars(text, end, wide);
    fast_float::from_chars(text, end, narrow);
    absorb(&wide, sizeof wide);
    absorb(&narrow, sizeof narrow);
  }
  return report();
}
