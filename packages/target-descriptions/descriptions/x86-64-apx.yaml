# yaml-language-server: $schema=../description.schema.json
version: 1
name: x86-64-apx
description: 64-bit x86 with the 32 integer registers of APX, and all that x86-64-avx512 has.
extends: ./x86-64-avx512.yaml

# prettier-ignore
banks:
  - name: gpr
    registers:
      [rax, rcx, rdx, rsi, rdi, r8, r9, r10, r11, r16, r17, r18, r19, r20, r21, r22, r23, r24, r25, r26, r27, r28, r29,
       r30, r31, rbx, rbp, r14, r15, r12, r13, rsp]
    parts:
      - name: sub_8bit
        size: 1
        names:
          [al, cl, dl, sil, dil, r8b, r9b, r10b, r11b, r16b, r17b, r18b, r19b, r20b, r21b, r22b, r23b, r24b, r25b, r26b,
           r27b, r28b, r29b, r30b, r31b, bl, bpl, r14b, r15b, r12b, r13b, spl]
      - name: sub_8bit_hi
        offset: 1
        size: 1
        names:
          [ah, ch, dh, null, null, null, null, null, null, null, null, null, null, null, null, null, null, null, null,
           null, null, null, null, null, null, bh, null, null, null, null, null, null]
      - name: sub_16bit
        size: 2
        names:
          [ax, cx, dx, si, di, r8w, r9w, r10w, r11w, r16w, r17w, r18w, r19w, r20w, r21w, r22w, r23w, r24w, r25w, r26w,
           r27w, r28w, r29w, r30w, r31w, bx, bp, r14w, r15w, r12w, r13w, sp]
      - name: sub_32bit
        size: 4
        names:
          [eax, ecx, edx, esi, edi, r8d, r9d, r10d, r11d, r16d, r17d, r18d, r19d, r20d, r21d, r22d, r23d, r24d, r25d,
           r26d, r27d, r28d, r29d, r30d, r31d, ebx, ebp, r14d, r15d, r12d, r13d, esp]

# prettier-ignore
classes:
  - name: gr64_norex2
    bank: gpr
    size: 8
    except: &extended [r16, r17, r18, r19, r20, r21, r22, r23, r24, r25, r26, r27, r28, r29, r30, r31]
  - { name: gr32_norex2, bank: gpr, size: 4, part: sub_32bit, except: *extended }
  - { name: gr16_norex2, bank: gpr, size: 4, part: sub_16bit, except: *extended }
  - { name: gr8_norex2, bank: gpr, size: 4, part: sub_8bit, except: *extended }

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
    - { match: '.*_norex2.*', class: gr64_norex2 }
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
