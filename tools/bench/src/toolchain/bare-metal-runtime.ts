/** What picolibc needs to run as a Linux process. It is text here so that a bundle of the toolchain carries it. */
export const BARE_METAL_RUNTIME = `
#include <stdio.h>
#include <sys/time.h>

static _Alignas(16) char thread_data[1024] __attribute__((used));

#ifdef __arm__
enum { WRITE = 4, EXIT = 1 };

/* The number goes in r7, which Thumb code may keep for its frame pointer. */
static void linux_call(long number, long first, long second, long third) {
  register long r0 __asm__("r0") = first, r1 __asm__("r1") = second, r2 __asm__("r2") = third;
  __asm__ volatile("mov ip, r7; mov r7, %3; svc 0; mov r7, ip" : "+r"(r0) : "r"(r1), "r"(r2), "l"(number) : "ip", "memory");
}

/* Its callers count on every register but r0 being kept. */
__attribute__((naked)) void *__aeabi_read_tp(void) { __asm__("ldr r0, 1f; bx lr; .balign 4; 1: .word thread_data"); }
#else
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
#endif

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
  static char *arguments[] = {"a.out", NULL};
#ifdef __riscv
  __asm__ volatile("mv tp, %0" : : "r"(thread_data));
#endif
  _exit(main(1, arguments));
}
`;
