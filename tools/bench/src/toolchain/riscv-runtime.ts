/** What picolibc needs to run as a Linux process. It is text here so that a bundle of the toolchain carries it. */
export const RISCV_RUNTIME = `
#include <stdio.h>
#include <sys/time.h>

#ifdef __riscv_32e
#define CALL_NUMBER "t0"
#else
#define CALL_NUMBER "a7"
#endif
enum { WRITE = 64, EXIT = 93 };

static void linux_call(long number, long first, long second, long third) {
  register long selector __asm__(CALL_NUMBER) = number;
  register long a0 __asm__("a0") = first, a1 __asm__("a1") = second, a2 __asm__("a2") = third;
  __asm__ volatile("ecall" : "+r"(a0) : "r"(selector), "r"(a1), "r"(a2) : "memory");
}

static int write_byte(char byte, FILE *unused) {
  linux_call(WRITE, 1, (long)&byte, 1);
  return (unsigned char)byte;
}

static FILE output = FDEV_SETUP_STREAM(write_byte, NULL, NULL, _FDEV_SETUP_WRITE);
FILE *const stdin = &output, *const stdout = &output, *const stderr = &output;

void _exit(int status) {
  linux_call(EXIT, status, 0, 0);
  __builtin_unreachable();
}

void abort(void) { _exit(134); }

int gettimeofday(struct timeval *time, void *unused) {
  time->tv_sec = time->tv_usec = 0;
  return 0;
}

void *sbrk(int bytes) {
  static _Alignas(16) char heap[64 << 20];
  static int used;
  if (bytes > (int)sizeof heap - used) return (void *)-1;
  return heap + (used += bytes) - bytes;
}

extern int main(int, char **);

void _start(void) {
  static _Alignas(16) char thread_data[1024];
  static char *arguments[] = {"a.out", NULL};
  __asm__ volatile("mv tp, %0" : : "r"(thread_data));
  _exit(main(1, arguments));
}
`;
