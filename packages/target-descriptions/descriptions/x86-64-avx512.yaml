# yaml-language-server: $schema=../description.schema.json
version: 1
name: x86-64-avx512
description: 64-bit x86 with the 32 vector registers and the masks of AVX-512, and the MMX registers.
extends: ./x86-64.yaml

# prettier-ignore
banks:
  - name: sse
    registers:
      [xmm0, xmm1, xmm2, xmm3, xmm4, xmm5, xmm6, xmm7, xmm8, xmm9, xmm10, xmm11, xmm12, xmm13, xmm14, xmm15, xmm16,
       xmm17, xmm18, xmm19, xmm20, xmm21, xmm22, xmm23, xmm24, xmm25, xmm26, xmm27, xmm28, xmm29, xmm30, xmm31]
    parts:
      - { name: sub_xmm, size: 16, names: '{}' }
      - name: sub_ymm
        size: 32
        names:
          [ymm0, ymm1, ymm2, ymm3, ymm4, ymm5, ymm6, ymm7, ymm8, ymm9, ymm10, ymm11, ymm12, ymm13, ymm14, ymm15, ymm16,
           ymm17, ymm18, ymm19, ymm20, ymm21, ymm22, ymm23, ymm24, ymm25, ymm26, ymm27, ymm28, ymm29, ymm30, ymm31]
      - name: zmm
        size: 64
        names:
          [zmm0, zmm1, zmm2, zmm3, zmm4, zmm5, zmm6, zmm7, zmm8, zmm9, zmm10, zmm11, zmm12, zmm13, zmm14, zmm15, zmm16,
           zmm17, zmm18, zmm19, zmm20, zmm21, zmm22, zmm23, zmm24, zmm25, zmm26, zmm27, zmm28, zmm29, zmm30, zmm31]
  - { name: mask, registers: [k0, k1, k2, k3, k4, k5, k6, k7] }
  - { name: mmx, registers: [mm0, mm1, mm2, mm3, mm4, mm5, mm6, mm7] }

# prettier-ignore
classes:
  # What an instruction without an EVEX prefix reaches.
  - name: fr32_vex
    bank: sse
    size: 4
    members: &vex
      [xmm0, xmm1, xmm2, xmm3, xmm4, xmm5, xmm6, xmm7, xmm8, xmm9, xmm10, xmm11, xmm12, xmm13, xmm14, xmm15]
  - { name: fr64_vex, bank: sse, size: 8, members: *vex }
  - { name: vr128_vex, bank: sse, size: 16, part: sub_xmm, members: *vex }
  - { name: vr256_vex, bank: sse, size: 32, alignment: 16, part: sub_ymm, members: *vex }
  - { name: vr512_vex, bank: sse, size: 64, alignment: 16, part: zmm, members: *vex }
  - { name: vk16, bank: mask, size: 2 }
  - { name: vk32, bank: mask, size: 4 }
  - { name: vk64, bank: mask, size: 8 }
  # As a write mask, k0 means no mask.
  - { name: vk16wm, bank: mask, size: 2, except: [k0] }
  - { name: vk32wm, bank: mask, size: 4, except: [k0] }
  - { name: vk64wm, bank: mask, size: 8, except: [k0] }
  - { name: vr64, bank: mmx, size: 8 }

# prettier-ignore
conventions:
  - { name: sysv, calleeSaved: [rbx, rbp, r12, r13, r14, r15] }
  - name: interrupt
    calleeSaved:
      [rax, rbx, rcx, rdx, rsi, rdi, rbp, r8, r9, r10, r11, r12, r13, r14, r15, xmm0, xmm1, xmm2, xmm3, xmm4, xmm5,
       xmm6, xmm7, xmm8, xmm9, xmm10, xmm11, xmm12, xmm13, xmm14, xmm15, xmm16, xmm17, xmm18, xmm19, xmm20, xmm21,
       xmm22, xmm23, xmm24, xmm25, xmm26, xmm27, xmm28, xmm29, xmm30, xmm31, k0, k1, k2, k3, k4, k5, k6, k7]
  - name: opencl_avx512
    calleeSaved:
      [rbx, rsi, r14, r15, xmm16, xmm17, xmm18, xmm19, xmm20, xmm21, xmm22, xmm23, xmm24, xmm25, xmm26, xmm27, xmm28,
       xmm29, xmm30, xmm31, k4, k5, k6, k7]

transfers:
  - bank: sse
    size: 4
    feature: avx512f
    move: '{to} = COPY {from}'
    store: 'VMOVSSZmr {slot}, 1, $noreg, 0, $noreg, {from} :: (store (s32) into {slot})'
    reload: '{to} = VMOVSSZrm_alt {slot}, 1, $noreg, 0, $noreg :: (load (s32) from {slot})'
  - bank: sse
    size: 8
    feature: avx512f
    move: '{to} = COPY {from}'
    store: 'VMOVSDZmr {slot}, 1, $noreg, 0, $noreg, {from} :: (store (s64) into {slot})'
    reload: '{to} = VMOVSDZrm_alt {slot}, 1, $noreg, 0, $noreg :: (load (s64) from {slot})'
  - bank: sse
    size: 16
    feature: avx512vl
    move: '{to} = COPY {from}'
    store: 'VMOVUPSZ128mr {slot}, 1, $noreg, 0, $noreg, {from} :: (store (s128) into {slot}, align 4)'
    reload: '{to} = VMOVUPSZ128rm {slot}, 1, $noreg, 0, $noreg :: (load (s128) from {slot}, align 4)'
  - bank: sse
    size: 16
    feature: avx512f
    move: '{to} = COPY {from}'
    store: 'VMOVUPSZ128mr_NOVLX {slot}, 1, $noreg, 0, $noreg, {from} :: (store (s128) into {slot}, align 4)'
    reload: '{to} = VMOVUPSZ128rm_NOVLX {slot}, 1, $noreg, 0, $noreg :: (load (s128) from {slot}, align 4)'
  - bank: sse
    size: 32
    feature: avx512vl
    move: '{to} = COPY {from}'
    store: 'VMOVUPSZ256mr {slot}, 1, $noreg, 0, $noreg, {from} :: (store (s256) into {slot}, align 4)'
    reload: '{to} = VMOVUPSZ256rm {slot}, 1, $noreg, 0, $noreg :: (load (s256) from {slot}, align 4)'
  - bank: sse
    size: 32
    feature: avx512f
    move: '{to} = COPY {from}'
    store: 'VMOVUPSZ256mr_NOVLX {slot}, 1, $noreg, 0, $noreg, {from} :: (store (s256) into {slot}, align 4)'
    reload: '{to} = VMOVUPSZ256rm_NOVLX {slot}, 1, $noreg, 0, $noreg :: (load (s256) from {slot}, align 4)'
  - bank: mask
    size: 2
    move: '{to} = COPY {from}'
    store: 'KMOVWmk {slot}, 1, $noreg, 0, $noreg, {from} :: (store (s16) into {slot})'
    reload: '{to} = KMOVWkm {slot}, 1, $noreg, 0, $noreg :: (load (s16) from {slot})'
  - bank: mask
    size: 4
    move: '{to} = COPY {from}'
    store: 'KMOVDmk {slot}, 1, $noreg, 0, $noreg, {from} :: (store (s32) into {slot})'
    reload: '{to} = KMOVDkm {slot}, 1, $noreg, 0, $noreg :: (load (s32) from {slot})'
  - bank: mask
    size: 8
    move: '{to} = COPY {from}'
    store: 'KMOVQmk {slot}, 1, $noreg, 0, $noreg, {from} :: (store (s64) into {slot})'
    reload: '{to} = KMOVQkm {slot}, 1, $noreg, 0, $noreg :: (load (s64) from {slot})'
  - bank: mmx
    size: 8
    move: '{to} = COPY {from}'
    store: 'MMX_MOVQ64mr {slot}, 1, $noreg, 0, $noreg, {from} :: (store (s64) into {slot})'
    reload: '{to} = MMX_MOVQ64rm {slot}, 1, $noreg, 0, $noreg :: (load (s64) from {slot})'

rematerializable:
  - { match: 'KSET[01][BWDQ]|AVX512_512_SETALLONES' }
  - {
      match: 'VMOV(S[SD]Z|([AU]P[SD]|DQ[AU](32|64))Z(128|256)?)rm(_alt)?|VP?BROADCAST(S[SD]|[BWDQ])Z(128|256)?rm',
      load: true,
    }

llvm:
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
    - { match: 'fr(16|32)x', class: fr32 }
    - { match: 'fr(16|32)', class: fr32_vex }
    - { match: fr64x, class: fr64 }
    - { match: fr64, class: fr64_vex }
    - { match: vr128x, class: vr128 }
    - { match: vr128, class: vr128_vex }
    - { match: vr256x, class: vr256 }
    - { match: vr256, class: vr256_vex }
    - { match: vr512, class: vr512 }
    - { match: vr512_0_15, class: vr512_vex }
    - { match: 'rfp(32|64|80)', class: rfp80 }
    - { match: 'vk(1|2|4|8|16)', class: vk16 }
    - { match: 'vk(1|2|4|8|16)wm', class: vk16wm }
    - { match: vk32, class: vk32 }
    - { match: vk32wm, class: vk32wm }
    - { match: vk64, class: vk64 }
    - { match: vk64wm, class: vk64wm }
    - { match: vr64, class: vr64 }
  unsupported:
    - { match: 'vk\d+pair.*|k\d_k\d', feature: pairs of AVX-512 masks }
    - { match: 'tile.*|tmm\d.*', feature: AMX tiles }
  # Only integer opcodes: whether a vector or mask operand takes every register depends on the encoding.
  unconstrained: '(?!.*_NOREX)((MOV([SZ]X)?|LEA|AD[DC]|SUB|SBB|AND|X?OR|CMP|TEST|INC|DEC|NEG|NOT|I?MUL|I?DIV|SH[LR]D?|SAR|RO[LR]|CMOV)(8|16|32|64)(_32)?[rm].*|SETCC[rm])'
