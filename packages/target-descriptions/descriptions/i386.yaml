# yaml-language-server: $schema=../description.schema.json
version: 1
name: i386
description: 32-bit x86 with SSE and x87 registers.
extends: ./x86.yaml

banks:
  - name: gpr
    registers: [eax, ecx, edx, esi, edi, ebx, ebp, esp]
    parts:
      - { name: sub_8bit, size: 1, names: [al, cl, dl, null, null, bl, null, null] }
      - { name: sub_8bit_hi, offset: 1, size: 1, names: [ah, ch, dh, null, null, bh, null, null] }
      - { name: sub_16bit, size: 2, names: [ax, cx, dx, si, di, bx, bp, sp] }
  - name: sse
    registers: [xmm0, xmm1, xmm2, xmm3, xmm4, xmm5, xmm6, xmm7]
    parts:
      - { name: sub_xmm, size: 16, names: '{}' }
      - { name: sub_ymm, size: 32, names: [ymm0, ymm1, ymm2, ymm3, ymm4, ymm5, ymm6, ymm7] }
      - { name: zmm, size: 64, names: [zmm0, zmm1, zmm2, zmm3, zmm4, zmm5, zmm6, zmm7] }
  # LLVM turns these into stack operations after allocation.
  - name: x87
    registers: [fp0, fp1, fp2, fp3, fp4, fp5, fp6]

reserved: [esp]

classes:
  - { name: gr32, bank: gpr, size: 4 }
  # Narrow values travel as 32 bits, so that any register can hold them between instructions.
  - { name: gr16, bank: gpr, size: 4, part: sub_16bit }
  - { name: gr8, bank: gpr, size: 4, part: sub_8bit }
  - { name: gr32_abcd, bank: gpr, size: 4, members: [eax, ebx, ecx, edx] }
  - { name: gr16_abcd, bank: gpr, size: 4, part: sub_16bit, members: [eax, ebx, ecx, edx] }
  - { name: gr32_tc, bank: gpr, size: 4, members: [eax, ecx, edx] }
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
  - { name: cdecl, calleeSaved: [ebx, esi, edi, ebp] }
  - name: interrupt
    calleeSaved: [eax, ecx, edx, ebx, esi, edi, ebp, xmm0, xmm1, xmm2, xmm3, xmm4, xmm5, xmm6, xmm7]
  - name: any_register
    calleeSaved: [eax, ecx, edx, ebx, esi, edi, ebp, xmm0, xmm1, xmm2, xmm3, xmm4, xmm5, xmm6, xmm7]
  - { name: any_integer, calleeSaved: [eax, ecx, edx, ebx, esi, edi, ebp] }
  - { name: regcall, calleeSaved: [ebx, esi, edi, ebp, xmm4, xmm5, xmm6, xmm7] }

llvm:
  modules:
    - { triple: 'i[3-6]86-.*(linux|darwin|kfreebsd).*', convention: cdecl, stackAlignment: 16 }
    - { triple: 'i[3-6]86(?!.*(windows|mingw|cygwin|uefi))(-.*)?', convention: cdecl, stackAlignment: 4 }
  classes:
    - { match: 'gr32(_(with|sub|8bit|16bit|32bit|in|and|gr16|gr32|gr64|nosp|norex2?|abcd|tc|tcw64))*', class: gr32 }
    - { match: 'gr16(_norex2?|_abcd)?', class: gr16 }
    - { match: 'gr8(_norex2?|_abcd_l)?', class: gr8 }
    - { match: 'gr(16|32).*_abcd.*', class: gr32_abcd }
    - { match: 'gr32.*_tc.*', class: gr32_tc }
    - { match: 'fr(16|32)x?', class: fr32 }
    - { match: 'fr64x?', class: fr64 }
    - { match: 'vr128x?', class: vr128 }
    - { match: 'vr256x?', class: vr256 }
    - { match: 'vr512(_0_15)?', class: vr512 }
    - { match: 'rfp(32|64|80)', class: rfp80 }
  masks:
    - { match: 'csr_32(_regcall_nosse)?', convention: cdecl }
    - { match: csr_32_regcall, convention: regcall, bank: sse, preservedBytes: 16 }
    - { match: csr_32_allregs, convention: any_integer }
    - { match: csr_32_allregs_sse, convention: any_register, bank: sse, preservedBytes: 16 }
    - { match: csr_32_allregs_avx, convention: any_register, bank: sse, preservedBytes: 32 }
    - { match: csr_32_allregs_avx512, convention: interrupt }
  functionConventions:
    - { marker: x86_regcallcc, convention: regcall }
    - { marker: x86_intrcc, convention: interrupt }
    - { marker: '"no_caller_saved_registers"', convention: interrupt }
  stackPointer: esp
  framePointer: ebp
  basePointer: esi
  zeroingParts: [sub_xmm, sub_ymm]
  threeAddress:
    - { match: 'ADD32rr(_DB)?', code: '{to} = LEA32r {first}, 1, {second}, 0, $noreg' }
    - { match: 'ADD32ri(_DB)?', code: '{to} = LEA32r {first}, 1, $noreg, {second}, $noreg' }
    - { match: INC32r, code: '{to} = LEA32r {first}, 1, $noreg, 1, $noreg' }
    - { match: DEC32r, code: '{to} = LEA32r {first}, 1, $noreg, -1, $noreg' }
    - { match: SHL32ri, immediate: 1, code: '{to} = LEA32r {first}, 1, {first}, 0, $noreg' }
    - { match: SHL32ri, immediate: 2, code: '{to} = LEA32r $noreg, 4, {first}, 0, $noreg' }
    - { match: SHL32ri, immediate: 3, code: '{to} = LEA32r $noreg, 8, {first}, 0, $noreg' }
