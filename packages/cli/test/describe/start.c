/* Runs a program of tools/examples/avr on Linux, without a C library. Exits with 0 if it is right. */
#include "program.h"

#if defined(__mips__)
#define STATUS "$4"
#define EXIT "li $2, 4001\n syscall"
#elif defined(__powerpc64__)
#define STATUS "r3"
#define EXIT "li 0, 1\n sc"
#elif defined(__loongarch__)
#define STATUS "$a0"
#define EXIT "li.w $a7, 93\n syscall 0"
#elif defined(__arm__)
#define STATUS "r0"
#define EXIT "mov r7, #1\n svc 0"
#elif defined(__aarch64__)
#define STATUS "x0"
#define EXIT "mov x8, #93\n svc 0"
#elif defined(__s390x__)
#define STATUS "r2"
#define EXIT "svc 1"
#endif

void start(void) {
  long is_wrong = run() != expected;
  register long status __asm__(STATUS) = is_wrong;
  __asm__ volatile(EXIT : : "r"(status));
}
