/* A little of everything, so that its MIR gives mutation something to work on. */
extern int report(int, long long, double);

int mixed(const signed char *bytes, int count, double scale) {
  int buffer[8];
  long long total = 0;
  for (int i = 0; i < count; i++) {
    switch (bytes[i]) {
      case 0: total += count / (i + 1); break;
      case 1: total <<= i & 7; break;
      case 2: scale *= 1.5; break;
      case 3: buffer[i & 7] = report(i, total, scale); break;
      case 4: __asm__("" : "+r"(count)); break;
    }
  }
  return report(buffer[count & 7], total, scale);
}
