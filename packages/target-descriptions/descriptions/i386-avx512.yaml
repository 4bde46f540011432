# yaml-language-server: $schema=../description.schema.json
version: 1
name: i386-avx512
description: 32-bit x86 with the AVX-512 masks and the MMX registers too.
extends: ./i386.yaml

banks:
  - { name: mask, registers: [k0, k1, k2, k3, k4, k5, k6, k7] }
  - { name: mmx, registers: [mm0, mm1, mm2, mm3, mm4, mm5, mm6, mm7] }

classes:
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
  - { name: cdecl, calleeSaved: [ebx, esi, edi, ebp] }
  - name: interrupt
    calleeSaved:
      [eax, ecx, edx, ebx, esi, edi, ebp, xmm0, xmm1, xmm2, xmm3, xmm4, xmm5, xmm6, xmm7, k0, k1, k2, k3, k4, k5, k6,
       k7]

transfers:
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
