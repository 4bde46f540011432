/* Routines of a small sensor node. sensor.mir is this file for RV32E, cut just before register allocation:

     clang-22 --target=riscv32-unknown-elf -march=rv32em -mabi=ilp32e -O2 -S -emit-llvm sensor.c -o - |
       llc-22 -O2 -stop-after=machine-scheduler -o sensor.mir */
#include <stdint.h>

int16_t read_sample(void);
void transmit(uint32_t word);

int32_t clamp(int32_t value, int32_t low, int32_t high) { return value < low ? low : value > high ? high : value; }

/* Seven coefficients and six delayed samples stay live through the loop. */
void low_pass(const int16_t *restrict in, int16_t *restrict out, int count, const int16_t taps[7]) {
  int32_t x1 = 0, x2 = 0, x3 = 0, x4 = 0, x5 = 0, x6 = 0;
  for (int i = 0; i < count; i++) {
    int32_t x0 = in[i];
    out[i] = (x0 * taps[0] + x1 * taps[1] + x2 * taps[2] + x3 * taps[3] + x4 * taps[4] + x5 * taps[5] + x6 * taps[6]) >> 15;
    x6 = x5, x5 = x4, x4 = x3, x3 = x2, x2 = x1, x1 = x0;
  }
}

/* Six values live across a call, and RV32E keeps only two registers over one. */
void report_statistics(int count, int32_t threshold) {
  int32_t sum = 0, lowest = INT16_MAX, highest = INT16_MIN, above = 0;
  for (int i = 0; i < count; i++) {
    int32_t sample = read_sample();
    sum += sample;
    above += sample > threshold;
    if (sample < lowest) lowest = sample;
    if (sample > highest) highest = sample;
  }
  transmit(sum);
  transmit(highest - lowest);
  transmit(above);
}

uint32_t checksum(const uint8_t *bytes, int count) {
  uint32_t low = 1, high = 0;
  for (int i = 0; i < count; i++) {
    low = (low + bytes[i]) % 65521;
    high = (high + low) % 65521;
  }
  return high << 16 | low;
}
