/** What every generated program begins with. All that depends on the machine is here, so one text serves them all. */
export const PRELUDE = String.raw`#include <setjmp.h>
#include <stdarg.h>
#include <stdint.h>
#include <stdio.h>

typedef uint8_t u8;
typedef uint16_t u16;
typedef uint32_t u32;
typedef uint64_t u64;
#ifdef __SIZEOF_INT128__
typedef unsigned __int128 u128;
#else
typedef unsigned _BitInt(128) u128;
#endif
typedef float f32;
typedef double f64;
typedef long double fmax;
#define VECTOR(lane, count) typedef lane lane##x##count __attribute__((vector_size(sizeof(lane) * count)))
VECTOR(u8, 8); VECTOR(u16, 8); VECTOR(u32, 2); VECTOR(u32, 4); VECTOR(u32, 8); VECTOR(u64, 2);
VECTOR(f32, 2); VECTOR(f32, 4); VECTOR(f32, 8); VECTOR(f64, 2);

#define OPAQUE static __attribute__((noinline, unused))
#define CONVENTION(name) __attribute__((name))
#if defined __x86_64__
#define FIRST CONVENTION(ms_abi)
#define SECOND CONVENTION(preserve_most)
#define THIRD CONVENTION(preserve_none)
#define ADD_EARLY(sum, a, b) __asm__("mov %1, %0; add %2, %0" : "=&r"(sum) : "g"(a), "g"(b) : "cc")
#define DESTROY __asm__ volatile("xor %%ecx, %%ecx; or $-1, %%r12; pcmpeqd %%xmm1, %%xmm1" : : : "rcx", "r12", "xmm1", "cc")
#elif defined __i386__
#define FIRST CONVENTION(fastcall)
#define SECOND CONVENTION(stdcall)
#define THIRD CONVENTION(regparm(3))
#define ADD_EARLY(sum, a, b) __asm__("mov %1, %0; add %2, %0" : "=&r"(sum) : "g"(a), "g"(b) : "cc")
#define DESTROY __asm__ volatile("xor %%ecx, %%ecx; or $-1, %%edi; pcmpeqd %%xmm1, %%xmm1" : : : "ecx", "edi", "xmm1", "cc")
#elif defined __aarch64__
#define FIRST CONVENTION(aarch64_vector_pcs)
#define SECOND CONVENTION(preserve_most)
#define THIRD CONVENTION(preserve_none)
#define ADD_EARLY(sum, a, b) __asm__("mov %w0, %w1; adds %w0, %w0, %w2" : "=&r"(sum) : "r"(a), "r"(b) : "cc")
#define DESTROY __asm__ volatile("subs x9, x9, x9; mov x21, #-1; movi v9.16b, #7" : : : "x9", "x21", "v9", "cc")
#elif defined __arm__
#define FIRST CONVENTION(pcs("aapcs"))
#define SECOND
#define THIRD
#define ADD_EARLY(sum, a, b) __asm__("movs %0, %1; adds %0, %0, %2" : "=&l"(sum) : "l"(a), "l"(b) : "cc")
#define DESTROY __asm__ volatile("movs r1, #9; movs r4, #0; mov r8, r1; mov r12, r1" : : : "r1", "r4", "r8", "r12", "cc")
#else
#define FIRST
#define SECOND
#define THIRD
#define ADD_EARLY(sum, a, b) __asm__("mv %0, %1; add %0, %0, %2" : "=&r"(sum) : "r"(a), "r"(b))
#define DESTROY __asm__ volatile("li t1, 9; li a2, -1; li a4, 0" : : : "t1", "a2", "a4")
#endif

#if defined __x86_64__ || defined __i386__
#define FLOAT_REGISTER "+x"
#define JUMP_IF(value, label) __asm__ goto("test %0, %0; jnz %l1" : : "r"(value) : "cc" : label)
#elif defined __aarch64__
#define FLOAT_REGISTER "+w"
#define JUMP_IF(value, label) __asm__ goto("cbnz %w0, %l1" : : "r"(value) : : label)
#elif defined __arm__
#define FLOAT_REGISTER "+r"
#define JUMP_IF(value, label) if (value) goto label
#else
#define FLOAT_REGISTER "+r"
#define JUMP_IF(value, label) __asm__ goto("beqz %0, 1f; j %l1; 1:" : : "r"(value) : : label)
#endif

#ifdef __GCC_HAVE_SYNC_COMPARE_AND_SWAP_4
#define FETCH_ADD(cell, n) __atomic_fetch_add(&cell, n, __ATOMIC_SEQ_CST)
#define FETCH_XOR(cell, n) __atomic_fetch_xor(&cell, n, __ATOMIC_ACQ_REL)
#define REPLACE(cell, n) __sync_val_compare_and_swap(&cell, cell & ~1, n)
#else
#define FETCH_ADD(cell, n) ({ __typeof__(cell) old = cell; cell += n; old; })
#define FETCH_XOR(cell, n) ({ __typeof__(cell) old = cell; cell ^= n; old; })
#define REPLACE(cell, n) ({ __typeof__(cell) old = cell; if (!(old & 1)) cell = n; old; })
#endif
static u8 shared_u8;
static u16 shared_u16;
static u32 shared_u32;
#ifdef __GCC_HAVE_SYNC_COMPARE_AND_SWAP_8
static u64 shared_u64 __attribute__((aligned(8)));
#else
static u32 shared_u64;
#endif

/* picolibc's leave out the float registers. */
#if defined __arm__ && defined __ARM_FP
typedef u64 float_jmp_buf[13];
#define jmp_buf float_jmp_buf
#define setjmp save_all
#define longjmp restore_all
__attribute__((naked, returns_twice)) int save_all(jmp_buf to) {
  __asm__("mov ip, sp; stm r0!, {r4-r12, lr}; vstm r0, {d8-d15}; movs r0, #0; bx lr");
}
__attribute__((naked, noreturn)) void restore_all(jmp_buf from, int result) {
  __asm__("ldm r0!, {r4-r12, lr}; vldm r0, {d8-d15}; mov sp, ip; mov r0, r1; bx lr");
}
#endif

static volatile u32 state = 1, digest, failed_line;
static jmp_buf *landing;

#define CHECK(condition) do if (!(condition) && !failed_line) failed_line = __LINE__; while (0)

OPAQUE u32 draw(void) { return (state = state * 1664525 + 1013904223) ^ state >> 13; }
OPAQUE void note(u32 word) { digest = (digest << 7 | digest >> 25) * 31 + word; }
OPAQUE u32 same(u32 word) { __asm__ volatile("" : "+r"(word)); return word; }
OPAQUE f32 same_float(f32 number) { __asm__ volatile("" : FLOAT_REGISTER(number)); return number; }
OPAQUE void leave_if(u32 condition) { if (condition) longjmp(*landing, 1); }

OPAQUE void fill(u32 *words, u32 count, u32 alignment) {
  CHECK(same((uintptr_t)words) % alignment == 0);
  while (count--) words[count] = draw();
}

OPAQUE u32 total(const char *kinds, ...) {
  va_list list;
  u32 sum = 0;
  va_start(list, kinds);
  for (; *kinds; kinds++) {
    sum *= 33;
    if (*kinds == 'w') sum += va_arg(list, u32);
    if (*kinds == 'q') sum += va_arg(list, u64) >> 17;
    if (*kinds == 'd') sum += (int32_t)(va_arg(list, f64) * 4096);
    if (*kinds == 'l') sum += (int32_t)(va_arg(list, fmax) * 4096);
  }
  va_end(list);
  return sum;
}

#ifdef __cplusplus
static u32 open_guards;
struct Guard {
  u32 &watched;
  Guard(u32 &word) : watched(word) { open_guards++; }
  ~Guard() { open_guards--, note(watched); }
};
OPAQUE void throw_if(u32 condition, u32 word) { if (condition) throw word; }
#else
enum { open_guards };
#endif
`;
