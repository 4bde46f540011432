/** All of a program that depends on the machine, so that one text serves them all. */
export const MACHINE_PRELUDE = String.raw`#ifdef __SIZEOF_INT128__
typedef unsigned __int128 u128;
#else
typedef unsigned _BitInt(128) u128;
#endif
#if defined __x86_64__ || defined __aarch64__
typedef _Float16 f16;
#else
typedef float f16;
#endif
#if defined __x86_64__ && defined __SIZEOF_FLOAT128__
typedef __float128 f128;
#else
typedef long double f128;
#endif
/* Cortex-M4 claims the compare-and-swap of 8 bytes, and has none. */
#if __GCC_ATOMIC_LLONG_LOCK_FREE == 2 || defined __i386__
typedef u64 widest_atomic __attribute__((aligned(8)));
#else
typedef u32 widest_atomic;
#endif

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
#define VECTOR_REGISTER "+x"
#define ADD_FIXED(sum, a, b) __asm__("add %2, %0" : "=a"(sum) : "0"(a), "c"(b) : "cc")
#define SWAP_BYTES(half) __asm__("xchg %b0, %h0" : "+Q"(half))
#define IS_BELOW(is, a, b) __asm__("cmp %2, %1" : "=@ccb"(is) : "r"(a), "rm"(b))
#define JUMP_IF(value, label) __asm__ goto("test %0, %0; jnz %l1" : : "r"(value) : "cc" : label)
#define COUNT_AND_JUMP_IF(n, value, to) __asm__ goto("inc %0; test %1, %1; jnz %l[" #to "]" : "+&r"(n) : "r"(value) : "cc" : to)
#elif defined __aarch64__
#define FLOAT_REGISTER "+w"
#define VECTOR_REGISTER "+w"
#define ADD_FIXED(sum, a, b) ADD_IN("w1", "w22", "add %w0, %w0, %w1", sum, a, b)
#define IS_BELOW(is, a, b) __asm__("cmp %w1, %w2" : "=@cclo"(is) : "r"(a), "r"(b))
#define JUMP_IF(value, label) __asm__ goto("cbnz %w0, %l1" : : "r"(value) : : label)
#define COUNT_AND_JUMP_IF(n, value, to) __asm__ goto("add %w0, %w0, 1; cbnz %w1, %l[" #to "]" : "+&r"(n) : "r"(value) : : to)
#elif defined __arm__
#define ADD_FIXED(sum, a, b) ADD_IN("r3", "r5", "adds %0, %0, %1", sum, a, b)
#ifdef __thumb2__
#define JUMP_IF(value, label) __asm__ goto("cmp %0, #0; bne.w %l1" : : "r"(value) : "cc" : label)
#endif
#else
#define ADD_FIXED(sum, a, b) ADD_IN("a1", "t2", "add %0, %0, %1", sum, a, b)
#define JUMP_IF(value, label) __asm__ goto("beqz %0, 1f; j %l1; 1:" : : "r"(value) : : label)
#define COUNT_AND_JUMP_IF(n, value, to) __asm__ goto("addi %0, %0, 1; beqz %1, 1f; j %l[" #to "]; 1:" : "+&r"(n) : "r"(value) : : to)
#endif
#define ADD_IN(first, second, text, sum, a, b) do { \
  register u32 x __asm__(first) = a, y __asm__(second) = b; \
  __asm__(text : "+r"(x) : "r"(y) : "cc"); \
  sum = x; \
} while (0)

#ifndef FLOAT_REGISTER
#define FLOAT_REGISTER "+r"
#define VECTOR_REGISTER "+m"
#endif
#ifndef SWAP_BYTES
#define SWAP_BYTES(half) half = __builtin_bswap16(half)
#endif
#ifndef IS_BELOW
#define IS_BELOW(is, a, b) is = a < b
#endif
#if !defined JUMP_IF || defined WITHOUT_ASM_GOTO
#undef JUMP_IF
#define JUMP_IF(value, label) if (value) goto label
#endif
#if !defined COUNT_AND_JUMP_IF || defined WITHOUT_ASM_GOTO
#undef COUNT_AND_JUMP_IF
#define COUNT_AND_JUMP_IF(n, value, to) n++; JUMP_IF(value, to)
#endif

#ifdef __linux__
#define THREAD __thread
#else
#define THREAD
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
`;
