# yaml-language-server: $schema=../description.schema.json
version: 1
name: x86-64
description: 64-bit x86 with SSE, AVX and x87 registers.
extends: ./x86.yaml

banks:
  # Caller-saved first, and within each group those that need no REX prefix.
  - name: gpr
    registers: [rax, rcx, rdx, rsi, rdi, r8, r9, r10, r11, rbx, rbp, r14, r15, r12, r13, rsp]
    parts:
      - {
          name: sub_8bit,
          size: 1,
          names: [al, cl, dl, sil, dil, r8b, r9b, r10b, r11b, bl, bpl, r14b, r15b, r12b, r13b, spl],
        }
      - {
          name: sub_8bit_hi,
          offset: 1,
          size: 1,
          names: [ah, ch, dh, null, null, null, null, null, null, bh, null, null, null, null, null, null],
        }
      - {
          name: sub_16bit,
          size: 2,
          names: [ax, cx, dx, si, di, r8w, r9w, r10w, r11w, bx, bp, r14w, r15w, r12w, r13w, sp],
        }
      - {
          name: sub_32bit,
          size: 4,
          names: [eax, ecx, edx, esi, edi, r8d, r9d, r10d, r11d, ebx, ebp, r14d, r15d, r12d, r13d, esp],
        }
  - name: sse
    registers: [xmm0, xmm1, xmm2, xmm3, xmm4, xmm5, xmm6, xmm7, xmm8, xmm9, xmm10, xmm11, xmm12, xmm13, xmm14, xmm15]
    parts:
      - { name: sub_xmm, size: 16, names: '{}' }
      - {
          name: sub_ymm,
          size: 32,
          names: [ymm0, ymm1, ymm2, ymm3, ymm4, ymm5, ymm6, ymm7, ymm8, ymm9, ymm10, ymm11, ymm12, ymm13, ymm14, ymm15],
        }
      - {
          name: zmm,
          size: 64,
          names: [zmm0, zmm1, zmm2, zmm3, zmm4, zmm5, zmm6, zmm7, zmm8, zmm9, zmm10, zmm11, zmm12, zmm13, zmm14, zmm15],
        }
  # LLVM turns these into stack operations after allocation.
  - name: x87
    registers: [fp0, fp1, fp2, fp3, fp4, fp5, fp6]

reserved: [rsp]

classes:
  - { name: gr64, bank: gpr, size: 8 }
  - { name: gr32, bank: gpr, size: 4, part: sub_32bit }
  # Narrow values travel as 32 bits.
  - { name: gr16, bank: gpr, size: 4, part: sub_16bit }
  - { name: gr8, bank: gpr, size: 4, part: sub_8bit }
  - { name: gr64_norex, bank: gpr, size: 8, members: &norex [rax, rbx, rcx, rdx, rsi, rdi, rbp] }
  - { name: gr32_norex, bank: gpr, size: 4, part: sub_32bit, members: *norex }
  - { name: gr16_norex, bank: gpr, size: 4, part: sub_16bit, members: *norex }
  - { name: gr64_abcd, bank: gpr, size: 8, members: &abcd [rax, rbx, rcx, rdx] }
  - { name: gr32_abcd, bank: gpr, size: 4, part: sub_32bit, members: *abcd }
  - { name: gr16_abcd, bank: gpr, size: 4, part: sub_16bit, members: *abcd }
  - { name: gr8_abcd, bank: gpr, size: 4, part: sub_8bit, members: *abcd }
  - { name: gr64_tc, bank: gpr, size: 8, members: [rax, rcx, rdx, rsi, rdi, r8, r9, r11] }
  - { name: gr64_tcw64, bank: gpr, size: 8, members: [rax, rcx, rdx, r8, r9, r10, r11] }
  - { name: gr64_acd, bank: gpr, size: 8, members: [rax, rcx, rdx] }
  - { name: fr32, bank: sse, size: 4 }
  - { name: fr64, bank: sse, size: 8 }
  - { name: vr128, bank: sse, size: 16, part: sub_xmm }
  # A slot aligned beyond the stack would force the frame to be realigned.
  - { name: vr256, bank: sse, size: 32, alignment: 16, part: sub_ymm }
  - { name: vr512, bank: sse, size: 64, alignment: 16, part: zmm }
  # Narrower x87 values are stored at full width, since a copy between widths converts nothing.
  - { name: rfp80, bank: x87, size: 10, alignment: 4 }

# prettier-ignore
conventions:
  - { name: sysv, calleeSaved: [rbx, rbp, r12, r13, r14, r15] }
  - name: win64
    calleeSaved:
      [rbx, rbp, rsi, rdi, r12, r13, r14, r15, xmm6, xmm7, xmm8, xmm9, xmm10, xmm11, xmm12, xmm13, xmm14, xmm15]
  - { name: preserve_most, calleeSaved: [rax, rbx, rcx, rdx, rsi, rdi, rbp, r8, r9, r10, r12, r13, r14, r15] }
  - { name: preserve_none, calleeSaved: [rbp] }
  - name: interrupt
    calleeSaved:
      [rax, rbx, rcx, rdx, rsi, rdi, rbp, r8, r9, r10, r11, r12, r13, r14, r15, xmm0, xmm1, xmm2, xmm3, xmm4, xmm5,
       xmm6, xmm7, xmm8, xmm9, xmm10, xmm11, xmm12, xmm13, xmm14, xmm15]
  - name: preserve_all
    calleeSaved:
      [rax, rbx, rcx, rdx, rsi, rdi, rbp, r8, r9, r10, r12, r13, r14, r15, xmm0, xmm1, xmm2, xmm3, xmm4, xmm5, xmm6,
       xmm7, xmm8, xmm9, xmm10, xmm11, xmm12, xmm13, xmm14, xmm15]
  - name: any_register
    calleeSaved:
      [rax, rbx, rcx, rdx, rsi, rdi, rbp, r8, r9, r10, r11, r12, r13, r14, r15, xmm0, xmm1, xmm2, xmm3, xmm4, xmm5,
       xmm6, xmm7, xmm8, xmm9, xmm10, xmm11, xmm12, xmm13, xmm14, xmm15]
  - { name: any_integer, calleeSaved: [rax, rbx, rcx, rdx, rsi, rdi, rbp, r8, r9, r10, r11, r12, r13, r14, r15] }
  - name: cold
    calleeSaved:
      [rbx, rcx, rdx, rsi, rdi, rbp, r8, r9, r10, r11, r12, r13, r14, r15, xmm0, xmm1, xmm2, xmm3, xmm4, xmm5, xmm6,
       xmm7, xmm8, xmm9, xmm10, xmm11, xmm12, xmm13, xmm14, xmm15]
  - { name: regcall, calleeSaved: [rbx, rbp, r12, r13, r14, r15, xmm8, xmm9, xmm10, xmm11, xmm12, xmm13, xmm14, xmm15] }
  - { name: swift_error, calleeSaved: [rbx, rbp, r13, r14, r15] }
  - { name: swift_tail, calleeSaved: [rbx, rbp, r12, r15] }
  - { name: darwin_tls, calleeSaved: [rbx, rcx, rdx, rsi, rbp, r8, r9, r10, r11, r12, r13, r14, r15] }
  - { name: win64_integer, calleeSaved: [rbx, rbp, rsi, rdi, r12, r13, r14, r15] }
  - name: win64_preserve_most
    calleeSaved:
      [rax, rbx, rcx, rdx, rsi, rdi, rbp, r8, r9, r10, r12, r13, r14, r15, xmm6, xmm7, xmm8, xmm9, xmm10, xmm11, xmm12,
       xmm13, xmm14, xmm15]
  - name: win64_regcall
    calleeSaved: [rbx, rbp, r10, r11, r12, r13, r14, r15, xmm8, xmm9, xmm10, xmm11, xmm12, xmm13, xmm14, xmm15]
  - { name: opencl_avx512, calleeSaved: [rbx, rsi, r14, r15] }

# prettier-ignore
encodings:
  - sizes: { move: 3, load: 5, store: 5, rematerialize: 5, jump: 3, save: 3 }
    shortForms:
      # Without a REX prefix, which an operation on 64 bits has anyway.
      - saves: 1
        registers: [rax, rcx, rdx, rsi, rdi, rbx, rbp, xmm0, xmm1, xmm2, xmm3, xmm4, xmm5, xmm6, xmm7]
        for:
          - { match: '(?!V|COPY|SUBREG|IMPLICIT|INLINE|KILL|CALL|TCRET|RET|ADJCALL|.*64)(?![A-Z]+8[rmi]|SETCC).*|LEA64_32r' }
      - saves: 1
        registers: [rax, rcx, rdx, rbx]
        for: [{ match: '[A-Z]+8(r|rr|ri|r1|rCL)|SETCCr' }]
      - saves: 1
        registers: [rax, rcx, rdx, rsi, rdi, rbx, rbp]
        for: [{ match: '[A-Z]+8(mi|rm|mr)|CALL64[rm]|JMP64[rm]|PUSH64r' }]

llvm:
  modules:
    - { triple: '(x86_64|amd64)(?!.*(windows|mingw|cygwin|uefi|x32))(-.*)?', convention: sysv, stackAlignment: 16 }
  classes:
    - { match: 'gr64(_(with|sub|8bit|16bit|32bit|in|and|gr16|gr32|gr64|nosp|norex2?|abcd|tc|tcw64))*', class: gr64 }
    - { match: 'gr32(_norex2?)?(_nosp)?|gr32_abcd', class: gr32 }
    - { match: 'gr16(_norex2?|_abcd)?', class: gr16 }
    - { match: 'gr8(_norex2?|_abcd_l)?', class: gr8 }
    - { match: 'gr(16|32|64).*_norex(?!2).*', class: gr64_norex }
    - { match: 'gr(16|32|64).*_abcd.*|gr8_(norex|abcd_l)', class: gr64_abcd }
    - { match: '.*gr64_tc(?!w).*', class: gr64_tc }
    - { match: '.*gr64_tcw64.*', class: gr64_tcw64 }
    - { match: 'gr64.*gr32_tc.*', class: gr64_acd }
    - { match: 'fr(16|32)x?', class: fr32 }
    - { match: 'fr64x?', class: fr64 }
    - { match: 'vr128x?', class: vr128 }
    - { match: 'vr256x?', class: vr256 }
    - { match: 'vr512(_0_15)?', class: vr512 }
    - { match: 'rfp(32|64|80)', class: rfp80 }
  masks:
    - { match: 'csr_64|csr_sysv64_regcall_nosse', convention: sysv }
    - { match: csr_win64, convention: win64, bank: sse, preservedBytes: 16 }
    - { match: 'csr_win64_intel_ocl_bi_avx(512)?', convention: win64, bank: sse, preservedBytes: 32 }
    - { match: csr_win64_nosse, convention: win64_integer }
    - { match: csr_win64_rt_mostregs, convention: win64_preserve_most, bank: sse, preservedBytes: 16 }
    - { match: csr_win64_regcall, convention: win64_regcall, bank: sse, preservedBytes: 16 }
    - { match: csr_64_rt_mostregs, convention: preserve_most }
    - { match: csr_64_rt_allregs, convention: preserve_all, bank: sse, preservedBytes: 16 }
    - { match: csr_64_rt_allregs_avx, convention: preserve_all, bank: sse, preservedBytes: 32 }
    - { match: csr_64_noneregs, convention: preserve_none }
    - { match: csr_64_allregs, convention: any_register, bank: sse, preservedBytes: 16 }
    - { match: csr_64_allregs_avx, convention: any_register, bank: sse, preservedBytes: 32 }
    - { match: csr_64_allregs_avx512, convention: interrupt }
    - { match: csr_64_allregs_nosse, convention: any_integer }
    - { match: csr_64_mostregs, convention: cold, bank: sse, preservedBytes: 16 }
    - { match: 'csr_sysv64_regcall|csr_64_intel_ocl_bi', convention: regcall, bank: sse, preservedBytes: 16 }
    - { match: csr_64_intel_ocl_bi_avx, convention: regcall, bank: sse, preservedBytes: 32 }
    - { match: csr_64_intel_ocl_bi_avx512, convention: opencl_avx512 }
    - { match: csr_64_swifterror, convention: swift_error }
    - { match: csr_64_swifttail, convention: swift_tail }
    - { match: csr_64_tls_darwin, convention: darwin_tls }
  functionConventions:
    - { marker: win64cc, convention: win64 }
    - { marker: preserve_mostcc, convention: preserve_most }
    - { marker: preserve_allcc, convention: preserve_all }
    - { marker: x86_regcallcc, convention: regcall }
    - { marker: swifttailcc, convention: swift_tail }
    - { marker: preserve_nonecc, convention: preserve_none }
    - { marker: x86_intrcc, convention: interrupt }
    - { marker: '"no_caller_saved_registers"', convention: interrupt }
  stackPointer: rsp
  framePointer: rbp
  basePointer: rbx
  zeroingParts: [sub_32bit, sub_xmm, sub_ymm]
  threeAddress:
    - { match: 'ADD32rr(_DB)?', code: '{to} = LEA64_32r {first}, 1, {second}, 0, $noreg' }
    - { match: 'ADD32ri(_DB)?', code: '{to} = LEA64_32r {first}, 1, $noreg, {second}, $noreg' }
    - { match: INC32r, code: '{to} = LEA64_32r {first}, 1, $noreg, 1, $noreg' }
    - { match: DEC32r, code: '{to} = LEA64_32r {first}, 1, $noreg, -1, $noreg' }
    - { match: SHL32ri, immediate: 1, code: '{to} = LEA64_32r {first}, 1, {first}, 0, $noreg' }
    - { match: SHL32ri, immediate: 2, code: '{to} = LEA64_32r $noreg, 4, {first}, 0, $noreg' }
    - { match: SHL32ri, immediate: 3, code: '{to} = LEA64_32r $noreg, 8, {first}, 0, $noreg' }
    - { match: 'ADD64rr(_DB)?', code: '{to} = LEA64r {first}, 1, {second}, 0, $noreg' }
    - { match: 'ADD64ri32(_DB)?', code: '{to} = LEA64r {first}, 1, $noreg, {second}, $noreg' }
    - { match: INC64r, code: '{to} = LEA64r {first}, 1, $noreg, 1, $noreg' }
    - { match: DEC64r, code: '{to} = LEA64r {first}, 1, $noreg, -1, $noreg' }
    - { match: SHL64ri, immediate: 1, code: '{to} = LEA64r {first}, 1, {first}, 0, $noreg' }
    - { match: SHL64ri, immediate: 2, code: '{to} = LEA64r $noreg, 4, {first}, 0, $noreg' }
    - { match: SHL64ri, immediate: 3, code: '{to} = LEA64r $noreg, 8, {first}, 0, $noreg' }
