/* Reports on the serial port. simavr stops when the processor sleeps with interrupts off. */
#include "program.h"
#include <avr/io.h>

int main(void) {
  UCSR0B = 1 << TXEN0;
  for (const char *text = run() == expected ? "right\n" : "wrong\n"; *text; text++) {
    while (!(UCSR0A & 1 << UDRE0)) {}
    UDR0 = *text;
  }
  __asm__ volatile("cli\n\tsleep");
}
