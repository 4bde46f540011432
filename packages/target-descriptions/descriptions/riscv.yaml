# yaml-language-server: $schema=../description.schema.json
version: 1
name: riscv
description: What the RISC-V targets share. It is not a target by itself.

# prettier-ignore
banks:
  # Caller-saved first, and within each group those that compressed instructions reach.
  - name: gpr
    registers:
      [x10, x11, x12, x13, x14, x15, x16, x17, x5, x6, x7, x28, x29, x30, x31, x8, x9, x18, x19, x20, x21, x22, x23,
       x24, x25, x26, x27, x1, x0, x2, x3, x4]
    aliases:
      [a0, a1, a2, a3, a4, a5, a6, a7, t0, t1, t2, t3, t4, t5, t6, s0, s1, s2, s3, s4, s5, s6, s7, s8, s9, s10, s11, ra,
       zero, sp, gp, tp]
    # LLVM's names for floats in integer registers.
    parts:
      - { name: half, size: 2, onRequest: true, names: '{}_h' }
      - { name: single, size: 4, onRequest: true, names: '{}_w' }
  - name: fpr
    registers:
      [f15, f14, f13, f12, f11, f10, f0, f1, f2, f3, f4, f5, f6, f7, f16, f17, f28, f29, f30, f31, f8, f9, f18, f19,
       f20, f21, f22, f23, f24, f25, f26, f27]
    aliases:
      [fa5, fa4, fa3, fa2, fa1, fa0, ft0, ft1, ft2, ft3, ft4, ft5, ft6, ft7, fa6, fa7, ft8, ft9, ft10, ft11, fs0, fs1,
       fs2, fs3, fs4, fs5, fs6, fs7, fs8, fs9, fs10, fs11]
    parts:
      - { name: sub_16, size: 2, names: '{}_h' }
      - { name: sub_32, size: 4, names: '{}_f' }
      - { name: sub_64, size: 8, names: '{}_d' }

reserved: [zero, sp, gp, tp]

# prettier-ignore
conventions:
  - name: interrupt
    calleeSaved:
      [ra, a0, a1, a2, a3, a4, a5, a6, a7, t0, t1, t2, t3, t4, t5, t6, s0, s1, s2, s3, s4, s5, s6, s7, s8, s9, s10, s11]
    alsoClobbered: [ra]
  - name: preserve_most
    calleeSaved:
      [ra, a0, a1, a2, a3, a4, a5, a6, a7, t0, t4, t5, t6, s0, s1, s2, s3, s4, s5, s6, s7, s8, s9, s10, s11]
    alsoClobbered: [ra]

# A constant of two instructions is then a little dearer than a load.
costs: { load: 4, store: 4, move: 1, rematerialize: 2.25 }

# prettier-ignore
encodings:
  - sizes: { move: 4, load: 4, store: 4, rematerialize: 4, jump: 4, save: 8 }
  - feature: zca
    sizes: { move: 2, load: 2, store: 2, rematerialize: 3, jump: 2, save: 4 }
    shortForms:
      - saves: 2
        registers: &compressed [x8, x9, x10, x11, x12, x13, x14, x15, f8, f9, f10, f11, f12, f13, f14, f15]
        for:
          - { match: 'F?[LS]W', operands: 2, immediate: [0, 124, 4] }
          - { match: 'F?[LS]D', operands: 2, immediate: [0, 248, 8] }
          - { match: 'BEQ|BNE', operands: 1 }
          - { match: ADDI, operands: 1, stack: true }
      - saves: 2
        registers: *compressed
        tied: first
        for:
          - { match: 'SR[LA]I', operands: 2 }
          - { match: 'SUBW?', operands: 3 }
          - { match: ANDI, operands: 2, immediate: [-32, 31] }
      - { saves: 2, registers: *compressed, tied: either, for: [{ match: 'AND|X?OR|ADDW', operands: 3 }] }
      - saves: 2
        tied: first
        for: [{ match: 'ADDIW?', operands: 2, immediate: [-32, 31] }, { match: SLLI, operands: 2 }]
      - { saves: 2, tied: either, for: [{ match: ADD, operands: 3 }] }

transfers:
  - bank: fpr
    size: 4
    move: '{to} = COPY {from}'
    store: 'FSW {from}, {slot}, 0 :: (store (s32) into {slot})'
    reload: '{to} = FLW {slot}, 0 :: (load (s32) from {slot})'
  - bank: fpr
    size: 8
    move: '{to} = COPY {from}'
    store: 'FSD {from}, {slot}, 0 :: (store (s64) into {slot})'
    reload: '{to} = FLD {slot}, 0 :: (load (s64) from {slot})'

rematerializable:
  - { match: ADDI, after: LUI }
  - { match: 'Pseudo(MovAddr|MovImm|LLA|LGA)', twoSteps: true }
  - { match: 'LUI|ORI|XORI|BSETI|FMV_W_X|FLI_[SD]' }
  - { match: 'L[BH]U?|LW|FL[WD]', load: true }

llvm:
  classes:
    - { match: '(gpr(nox0|nox2|nox0x2|c|x7|(jalr|tc)(nonx7)?)?(_and_)?)+', class: gpr }
    - { match: 'gprjalr(nonx7)?', class: gprjalr }
    - { match: 'gpr(jalr|tc)nonx7', class: gprjalrnonx7 }
    - { match: '(gprc_and_)?gprtc(nonx7)?', class: gprtc }
    - { match: 'gprc(_and_gprtc)?', class: gprc }
    - { match: gprx7, class: gprx7 }
    - { match: fpr16, class: fpr16 }
    - { match: fpr32, class: fpr32 }
    - { match: fpr32c, class: fpr32c }
    - { match: fpr64, class: fpr64 }
    - { match: fpr64c, class: fpr64c }
  unsupported:
    - { match: '(zzz_)?v[rm].*|v\d+(m\d)?', feature: RISC-V vectors }
    - { match: 'gprpair.*|x\d+_x\d+', feature: register pairs }
    - { match: 'gprf(16|32).*|x\d+_[hw]', feature: floats in integer registers (Zfinx) }
    - { match: 'fpr128|f\d+_q', feature: quad-precision registers }
  functionConventions:
    - { marker: '"interrupt"=', convention: interrupt }
    - { marker: preserve_mostcc, convention: preserve_most }
  stackPointer: x2
  framePointer: x8
  basePointer: x9
  constantRegisters: [x0]
  zeroingParts: []
  jump: 'PseudoBR {block}'
  address: '{slot}, 0'
  terminators: '(QC_(E_)?|CV_|NDS_)?B(EQ|NE|LT|GE)U?(I|IMM|C)?|NDS_BB[CS]|Pseudo(BR|BRIND.*|Jump|RET|TAIL.*)|(QC_C_)?(M|MN|S|MILEAVE)RET'
  barriers: 'Pseudo(BR|BRIND.*|Jump|RET|TAIL.*)|(QC_C_)?(M|MN|S|MILEAVE)RET'
  untied: &standard '(ADD|AND|X?OR|S[LR]L|SRA|SLT|ROR|BSET|BCLR|BINV|BEXT)I?|SLTI?U|SUB|LUI|[LS][BHW]U?|MUL(H|HU|HSU)?|(DIV|REM|MIN|MAX)U?|ANDN|ORN|XNOR|ROL|SH[123]ADD|C[LT]Z|CPOP|[SZ]EXT_.*|REV8_RV32|CZERO_(EQ|NE)Z|B(EQ|NE|LT|GE)U?|F[LS][HWD]|F[A-Z]+_[HSDWXU_]+|Pseudo(MovAddr|MovImm|LLA|LGA)|[LS]D|(ADDI?|SUB|S[LR]LI?|SRAI?|MUL|(DIV|REM)U?|RO[LR]|RORI|C[LT]Z|CPOP)W|(ADD|SLLI|SH[123]ADD)_UW|REV8_RV64|FCVT_([HSD]_LU?|LU?_[HSD])'
  unconstrained: *standard
  constantMemory: 'from constant-pool'
  folds: []
