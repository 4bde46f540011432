# yaml-language-server: $schema=../description.schema.json
version: 1
name: cortex-m4
description: Arm's Thumb-2 microcontrollers (Armv7-M and Armv8-M Mainline), with VFP registers where they have them.

# prettier-ignore
banks:
  # Caller-saved first. Then the link register, which is pushed anyway as soon as any other is.
  - name: gpr
    size: 4
    registers: [r0, r1, r2, r3, r12, lr, r4, r5, r6, r7, r8, r9, r10, r11, sp, pc]
  - name: vfp
    size: 4
    registers:
      [s0, s1, s2, s3, s4, s5, s6, s7, s8, s9, s10, s11, s12, s13, s14, s15, s16, s17, s18, s19, s20, s21, s22, s23,
       s24, s25, s26, s27, s28, s29, s30, s31]
    parts:
      - name: d
        units: 2
        size: 8
        names:
          [d0, null, d1, null, d2, null, d3, null, d4, null, d5, null, d6, null, d7, null, d8, null, d9, null, d10,
           null, d11, null, d12, null, d13, null, d14, null, d15, null]
      - name: q
        units: 4
        size: 16
        names:
          [q0, null, null, null, q1, null, null, null, q2, null, null, null, q3, null, null, null, q4, null, null,
           null, q5, null, null, null, q6, null, null, null, q7, null, null, null]

reserved: [sp, pc]

classes:
  - { name: gpr, bank: gpr, size: 4 }
  - { name: tgpr, bank: gpr, size: 4, members: [r0, r1, r2, r3, r4, r5, r6, r7] }
  - { name: spr, bank: vfp, size: 4 }
  - { name: dpr, bank: vfp, size: 8, part: d }
  - { name: qpr, bank: vfp, size: 16, alignment: 8, part: q }

conventions:
  - name: aapcs
    calleeSaved: [lr, r4, r5, r6, r7, r8, r9, r10, r11, d8, d9, d10, d11, d12, d13, d14, d15]
    alsoClobbered: [lr]

costs: { load: 4, store: 4, move: 1, rematerialize: 1.75 }

# prettier-ignore
encodings:
  # Most narrow forms write the flags, which are mostly dead. A register more in a push and a pop is nearly free.
  - sizes: { move: 2, load: 4, store: 4, rematerialize: 4, jump: 2, save: 0.5 }
    shortForms:
      - saves: 2
        registers: &low [r0, r1, r2, r3, r4, r5, r6, r7]
        transfers: true
        for:
          - { match: 't2(LDR|STR)i12', immediate: [0, 124, 4] }
          - { match: 't2(LDR|STR)i12|t2ADDri', operands: 1, stack: true }
          - { match: 't2(LDR|STR)Hi12', operands: 2, immediate: [0, 62, 2] }
          - { match: 't2(LDR|STR)Bi12', operands: 2, immediate: [0, 31] }
          - { match: 't2(LDR(S?[BH])?|STR[BH]?)s|t2RSBri|t2[SU]XT[BH]', immediate: [0, 0] }
          - { match: 't2(ADD|SUB)ri', operands: 2, immediate: [0, 7] }
          - { match: 't2(MOVi|MOVi16|MOVCCi|CMPri)', immediate: [0, 255] }
          - { match: 't2((ADD|SUB|TST)rr|(LSL|LSR|ASR)ri|MVNr|REV(16|SH)?|LDRpci)|tLDRpci' }
          - { match: 't2(LDR|STR)_POST', immediate: [4, 4] }
      - saves: 2
        registers: *low
        tied: first
        for:
          - { match: 't2(ADD|SUB)ri', operands: 2, immediate: [0, 255] }
          - { match: 't2(LSL|LSR|ASR|ROR|BIC|SBC)rr' }
      - { saves: 2, registers: *low, tied: either, for: [{ match: 't2((AND|ORR|EOR|ADC)rr|MUL)' }] }
      - { saves: 2, tied: either, for: [{ match: t2ADDrr }] }

transfers:
  - bank: gpr
    size: 4
    move: '{to} = COPY {from}'
    store: 't2STRi12 {from}, {slot}, 0, 14, $noreg'
    reload: '{to} = t2LDRi12 {slot}, 0, 14, $noreg'
    swap: |-
      {to} = t2EORrr {to}, {from}, 14, $noreg, $noreg
      {from} = t2EORrr {from}, {to}, 14, $noreg, $noreg
      {to} = t2EORrr {to}, {from}, 14, $noreg, $noreg

rematerializable:
  - { match: t2MOVi32imm, twoSteps: true }
  - { match: 't2ADDri(12)?' }
  - { match: 't2LDRi12|VLDR[SD]', load: true }

llvm:
  pluginOnly: true
  modules:
    - { triple: '(thumb|arm)(v7e?m|v8(\.1)?m\.main)(-.*)?', convention: aapcs, stackAlignment: 8 }
  unsupported:
    - { match: 'vccr|vpr', feature: MVE predicates }
  flagsRegister: cpsr
  stackPointer: sp
