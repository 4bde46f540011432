# yaml-language-server: $schema=../description.schema.json
version: 1
name: aarch64
description: 64-bit Arm with floating-point and NEON registers.

# In numeric order, since an operand may ask for consecutive registers.
# prettier-ignore
banks:
  - name: gpr
    registers:
      [x0, x1, x2, x3, x4, x5, x6, x7, x8, x9, x10, x11, x12, x13, x14, x15, x16, x17, x18, x19, x20, x21, x22, x23,
       x24, x25, x26, x27, x28, fp, lr, sp]
    aliases:
      [x0, x1, x2, x3, x4, x5, x6, x7, x8, x9, x10, x11, x12, x13, x14, x15, x16, x17, x18, x19, x20, x21, x22, x23,
       x24, x25, x26, x27, x28, x29, x30, sp]
    parts:
      - name: sub_32
        size: 4
        names:
          [w0, w1, w2, w3, w4, w5, w6, w7, w8, w9, w10, w11, w12, w13, w14, w15, w16, w17, w18, w19, w20, w21, w22, w23,
           w24, w25, w26, w27, w28, w29, w30, wsp]
  - name: fpr
    registers:
      [v0, v1, v2, v3, v4, v5, v6, v7, v8, v9, v10, v11, v12, v13, v14, v15, v16, v17, v18, v19, v20, v21, v22, v23,
       v24, v25, v26, v27, v28, v29, v30, v31]
    parts:
      - name: bsub
        size: 1
        names:
          [b0, b1, b2, b3, b4, b5, b6, b7, b8, b9, b10, b11, b12, b13, b14, b15, b16, b17, b18, b19, b20, b21, b22, b23,
           b24, b25, b26, b27, b28, b29, b30, b31]
      - name: hsub
        size: 2
        names:
          [h0, h1, h2, h3, h4, h5, h6, h7, h8, h9, h10, h11, h12, h13, h14, h15, h16, h17, h18, h19, h20, h21, h22, h23,
           h24, h25, h26, h27, h28, h29, h30, h31]
      - name: ssub
        size: 4
        names:
          [s0, s1, s2, s3, s4, s5, s6, s7, s8, s9, s10, s11, s12, s13, s14, s15, s16, s17, s18, s19, s20, s21, s22, s23,
           s24, s25, s26, s27, s28, s29, s30, s31]
      - name: dsub
        size: 8
        names:
          [d0, d1, d2, d3, d4, d5, d6, d7, d8, d9, d10, d11, d12, d13, d14, d15, d16, d17, d18, d19, d20, d21, d22, d23,
           d24, d25, d26, d27, d28, d29, d30, d31]
      - name: zsub
        size: 16
        names:
          [q0, q1, q2, q3, q4, q5, q6, q7, q8, q9, q10, q11, q12, q13, q14, q15, q16, q17, q18, q19, q20, q21, q22, q23,
           q24, q25, q26, q27, q28, q29, q30, q31]
      # No class holds an SVE vector, but to write one destroys the register.
      - name: sve
        size: 256
        names:
          [z0, z1, z2, z3, z4, z5, z6, z7, z8, z9, z10, z11, z12, z13, z14, z15, z16, z17, z18, z19, z20, z21, z22, z23,
           z24, z25, z26, z27, z28, z29, z30, z31]

reserved: [sp]

# prettier-ignore
classes:
  - { name: gpr64, bank: gpr, size: 8 }
  - { name: gpr32, bank: gpr, size: 4, part: sub_32 }
  - { name: gpr64noip, bank: gpr, size: 8, except: [x16, x17, lr] }
  - { name: tcgpr64, bank: gpr, size: 8, except: [x19, x20, x21, x22, x23, x24, x25, x26, x27, x28, fp, lr] }
  - name: tcgprnotx16x17
    bank: gpr
    size: 8
    except: [x16, x17, x19, x20, x21, x22, x23, x24, x25, x26, x27, x28, fp, lr]
  - { name: tcgprx16x17, bank: gpr, size: 8, members: [x16, x17] }
  - { name: tcgprx17, bank: gpr, size: 8, members: [x17] }
  - { name: fpr32, bank: fpr, size: 4, part: ssub }
  - { name: fpr64, bank: fpr, size: 8, part: dsub }
  - { name: fpr128, bank: fpr, size: 16, part: zsub }
  # Narrow values travel as 32 bits.
  - { name: fpr16, bank: fpr, size: 4, part: hsub }
  - { name: fpr8, bank: fpr, size: 4, part: bsub }
  # An instruction that picks a 16-bit lane reaches only these.
  - name: fpr128_lo
    bank: fpr
    size: 16
    part: zsub
    members: &low [v0, v1, v2, v3, v4, v5, v6, v7, v8, v9, v10, v11, v12, v13, v14, v15]
  - { name: fpr64_lo, bank: fpr, size: 8, part: dsub, members: *low }
  - { name: fpr16_lo, bank: fpr, size: 4, part: hsub, members: *low }
  - { name: fpr128_0to7, bank: fpr, size: 16, part: zsub, members: [v0, v1, v2, v3, v4, v5, v6, v7] }

# prettier-ignore
conventions:
  - name: aapcs
    calleeSaved: [x19, x20, x21, x22, x23, x24, x25, x26, x27, x28, fp, lr, v8, v9, v10, v11, v12, v13, v14, v15]
    alsoClobbered: [lr]
  - name: vector_pcs
    calleeSaved:
      [x19, x20, x21, x22, x23, x24, x25, x26, x27, x28, fp, lr, v8, v9, v10, v11, v12, v13, v14, v15, v16, v17, v18,
       v19, v20, v21, v22, v23]
    alsoClobbered: [lr]
  - name: preserve_most
    calleeSaved:
      [x9, x10, x11, x12, x13, x14, x15, x19, x20, x21, x22, x23, x24, x25, x26, x27, x28, fp, lr, v8, v9, v10, v11,
       v12, v13, v14, v15]
    alsoClobbered: [lr]
  - name: preserve_all
    calleeSaved:
      [x9, x10, x11, x12, x13, x14, x15, x19, x20, x21, x22, x23, x24, x25, x26, x27, x28, fp, lr, v8, v9, v10, v11,
       v12, v13, v14, v15, v16, v17, v18, v19, v20, v21, v22, v23, v24, v25, v26, v27, v28, v29, v30, v31]
    alsoClobbered: [lr]
  - { name: preserve_none, calleeSaved: [fp, lr], alsoClobbered: [lr] }
  - name: this_return
    calleeSaved: [x0, x19, x20, x21, x22, x23, x24, x25, x26, x27, x28, fp, lr, v8, v9, v10, v11, v12, v13, v14, v15]
    alsoClobbered: [lr]
  - name: swift_error
    calleeSaved: [x19, x20, x22, x23, x24, x25, x26, x27, x28, fp, lr, v8, v9, v10, v11, v12, v13, v14, v15]
    alsoClobbered: [lr]
  - name: swift_tail
    calleeSaved: [x19, x21, x23, x24, x25, x26, x27, x28, fp, lr, v8, v9, v10, v11, v12, v13, v14, v15]
    alsoClobbered: [lr]
  - name: any_register
    calleeSaved:
      [x0, x1, x2, x3, x4, x5, x6, x7, x8, x9, x10, x11, x12, x13, x14, x15, x16, x17, x18, x19, x20, x21, x22, x23,
       x24, x25, x26, x27, x28, fp, lr, v0, v1, v2, v3, v4, v5, v6, v7, v8, v9, v10, v11, v12, v13, v14, v15, v16, v17,
       v18, v19, v20, v21, v22, v23, v24, v25, v26, v27, v28, v29, v30, v31]
    alsoClobbered: [lr]

costs: { load: 4, store: 4, move: 1, rematerialize: 1.75 }

# prettier-ignore
encodings:
  # Saves go in pairs.
  - sizes: { move: 4, load: 4, store: 4, rematerialize: 4, jump: 4, save: 4 }

transfers:
  - bank: gpr
    size: 4
    move: '{to} = COPY {from}'
    store: 'STRWui {from}, {slot}, 0 :: (store (s32) into {slot})'
    reload: '{to} = LDRWui {slot}, 0 :: (load (s32) from {slot})'
    swap: |-
      {to} = EORWrs {to}, {from}, 0
      {from} = EORWrs {from}, {to}, 0
      {to} = EORWrs {to}, {from}, 0
  - bank: gpr
    size: 8
    move: '{to} = COPY {from}'
    store: 'STRXui {from}, {slot}, 0 :: (store (s64) into {slot})'
    reload: '{to} = LDRXui {slot}, 0 :: (load (s64) from {slot})'
    swap: |-
      {to} = EORXrs {to}, {from}, 0
      {from} = EORXrs {from}, {to}, 0
      {to} = EORXrs {to}, {from}, 0
  - bank: fpr
    size: 4
    move: '{to} = COPY {from}'
    store: 'STRSui {from}, {slot}, 0 :: (store (s32) into {slot})'
    reload: '{to} = LDRSui {slot}, 0 :: (load (s32) from {slot})'
  - bank: fpr
    size: 8
    move: '{to} = COPY {from}'
    store: 'STRDui {from}, {slot}, 0 :: (store (s64) into {slot})'
    reload: '{to} = LDRDui {slot}, 0 :: (load (s64) from {slot})'
  - bank: fpr
    size: 16
    move: '{to} = COPY {from}'
    store: 'STRQui {from}, {slot}, 0 :: (store (s128) into {slot})'
    reload: '{to} = LDRQui {slot}, 0 :: (load (s128) from {slot})'

rematerializable:
  - { match: 'MOVi(32|64)imm|MOVaddr(JT|CP|BA|EXT)?|LOADgot', twoSteps: true }
  - { match: 'MOV[ZN][WX]i|ADRP?|ADDXri|FMOV[HSD][0i]|FMOVv.f.._ns' }
  - { match: 'MOVID|MOVIv(2d|8b|16b)_ns|(MOVI|MVNI)v(.i(16|32)|.s_msl)' }
  - { match: 'LDR[WXSDQ]ui', load: true }

llvm:
  modules:
    - { triple: '(aarch64|arm64)(?!_32|_be|ec|.*(windows|mingw|uefi|ilp32)).*', convention: aapcs, stackAlignment: 16 }
  classes:
    - { match: 'gpr64(all|sp|common)?', class: gpr64 }
    - { match: 'gpr32(all|sp|common)?', class: gpr32 }
    - { match: '(gpr64common_and_)?gpr64noip', class: gpr64noip }
    - { match: tcgpr64, class: tcgpr64 }
    - { match: 'tcgprnotx16(x17)?', class: tcgprnotx16x17 }
    - { match: tcgprx16x17, class: tcgprx16x17 }
    - { match: tcgprx17, class: tcgprx17 }
    - { match: fpr8, class: fpr8 }
    - { match: fpr16, class: fpr16 }
    - { match: fpr32, class: fpr32 }
    - { match: fpr64, class: fpr64 }
    - { match: fpr128, class: fpr128 }
    - { match: fpr16_lo, class: fpr16_lo }
    - { match: fpr64_lo, class: fpr64_lo }
    - { match: fpr128_lo, class: fpr128_lo }
    - { match: fpr128_0to7, class: fpr128_0to7 }
  unsupported:
    - { match: '(d{2,4}|q{2,4})(_.*)?|[dq]\d+(_[dq]\d+)+', feature: NEON register tuples }
    - { match: '[wx]seqpairs.*|gpr64x8.*|([wx]\d+|lr)(_([wx]\d+|fp|[wx]zr))+', feature: register pairs }
    - { match: '(zpr|ppr|pnr).*|pn?\d+.*|z\d+_.*|ffr', feature: SVE vectors and predicates }
    - { match: 'mpr.*|ztr|matrixindex.*|za.*|zt0', feature: SME tiles }
  masks:
    - { match: 'csr_aarch64_aapcs(_scs|_x18)?', convention: aapcs, bank: fpr, preservedBytes: 8 }
    - { match: csr_aarch64_aapcs_thisreturn, convention: this_return, bank: fpr, preservedBytes: 8 }
    - { match: 'csr_aarch64_aapcs_swifterror(_scs)?', convention: swift_error, bank: fpr, preservedBytes: 8 }
    - { match: csr_aarch64_aapcs_swifttail, convention: swift_tail, bank: fpr, preservedBytes: 8 }
    - { match: 'csr_aarch64_(aavpcs|sve_aapcs)(_scs)?', convention: vector_pcs }
    - { match: 'csr_aarch64_rt_mostregs(_scs)?', convention: preserve_most, bank: fpr, preservedBytes: 8 }
    - { match: 'csr_aarch64_rt_allregs(_scs)?', convention: preserve_all }
    - { match: 'csr_aarch64_noneregs(_scs)?', convention: preserve_none }
    - { match: 'csr_aarch64_allregs(_scs)?', convention: any_register }
  functionConventions:
    - { marker: aarch64_vector_pcs, convention: vector_pcs }
    - { marker: preserve_mostcc, convention: preserve_most }
    - { marker: preserve_allcc, convention: preserve_all }
    - { marker: preserve_nonecc, convention: preserve_none }
  flagsRegister: nzcv
  stackPointer: sp
  framePointer: fp
  basePointer: x19
  constantRegisters: [xzr, wzr]
  zeroingParts: [sub_32, bsub, hsub, ssub, dsub]
  jump: 'B {block}'
  address: '{slot}, 0'
  terminators: 'B|BC?cc|[CT]BN?Z[WX]|CB([BH]AssertExt|[WX]Pr[ir])|BR(A[AB]?Z?|_JumpTable)?|RET.*|(AUTH_)?TCRETURN.*|SpeculationBarrier.*EndBB'
  barriers: 'B|BR(A[AB]?Z?|_JumpTable)?|RET.*|(AUTH_)?TCRETURN.*|SpeculationBarrier.*EndBB'
  untied: >-
    (ADD|SUB|AND|BIC|ADC|SBC)S?[WX]r.*|(ORR|ORN|EOR|EON|EXTR|[SU]BFM|LSLV|LSRV|ASRV|RORV|[SU]DIV|M(ADD|SUB)|CS(EL|INC|INV|NEG)|CLZ|RBIT|REV(16|32)?)[WX]r.*|[SU]M(ADDL|SUBL|ULH)rr.?|LDU?RS?[BHWXSDQ]+(u?i|ro[WX])|LDP[WXSDQ]i|F(ADD|SUB|N?MUL|DIV|N?MADD|N?MSUB|NEG|ABS|SQRT|CSEL)[HSD]r+|(F?(ADD|SUB|MUL|NEG|ABS)|AND|EOR|[SU](MIN|MAX|ADDL|ADDW|SUBL|SUBW|MULL|SHLL|SHR)|SHL|(ZIP|UZP|TRN)[12]|EXT|DUP|CM(EQ|G[ET]|H[IS]))v.*
  # Other opcodes keep LLVM's classes, which seldom differ by more than the stack pointer and the zero register.
  unconstrained: 'MOVi(32|64)imm|MOV[ZN][WX]i|MOVaddr(JT|CP|BA|EXT)?|ADRP?|LOADgot|ADDXri|FMOV([HSD][0i]|v.*)|(MOVI|MVNI)[Dv].*|LDR[WXSDQ]ui'
  plainLoads: 'LDR[WXSDQ]ui'
  constantMemory: 'from constant-pool'
  folds: []
