# yaml-language-server: $schema=../description.schema.json
version: 1
name: x86
description: What i386 and x86-64 share. It is not a target by itself.

costs: { load: 4, store: 4, move: 1, rematerialize: 1.75 }

# prettier-ignore
encodings:
  - sizes: { move: 2, load: 3.5, store: 3.5, rematerialize: 4, jump: 3, save: 2 }

transfers:
  - bank: gpr
    size: 4
    move: &copy '{to} = COPY {from}'
    store: 'MOV32mr {slot}, 1, $noreg, 0, $noreg, {from} :: (store (s32) into {slot})'
    reload: '{to} = MOV32rm {slot}, 1, $noreg, 0, $noreg :: (load (s32) from {slot})'
    swap: '{to}, {from} = XCHG32rr {to}, {from}'
  - bank: gpr
    size: 8
    move: *copy
    store: 'MOV64mr {slot}, 1, $noreg, 0, $noreg, {from} :: (store (s64) into {slot})'
    reload: '{to} = MOV64rm {slot}, 1, $noreg, 0, $noreg :: (load (s64) from {slot})'
    swap: '{to}, {from} = XCHG64rr {to}, {from}'
  - bank: sse
    size: 4
    feature: avx
    move: *copy
    store: 'VMOVSSmr {slot}, 1, $noreg, 0, $noreg, {from} :: (store (s32) into {slot})'
    reload: '{to} = VMOVSSrm_alt {slot}, 1, $noreg, 0, $noreg :: (load (s32) from {slot})'
  - bank: sse
    size: 4
    move: *copy
    store: 'MOVSSmr {slot}, 1, $noreg, 0, $noreg, {from} :: (store (s32) into {slot})'
    reload: '{to} = MOVSSrm_alt {slot}, 1, $noreg, 0, $noreg :: (load (s32) from {slot})'
  - bank: sse
    size: 8
    feature: avx
    move: *copy
    store: 'VMOVSDmr {slot}, 1, $noreg, 0, $noreg, {from} :: (store (s64) into {slot})'
    reload: '{to} = VMOVSDrm_alt {slot}, 1, $noreg, 0, $noreg :: (load (s64) from {slot})'
  - bank: sse
    size: 8
    move: *copy
    store: 'MOVSDmr {slot}, 1, $noreg, 0, $noreg, {from} :: (store (s64) into {slot})'
    reload: '{to} = MOVSDrm_alt {slot}, 1, $noreg, 0, $noreg :: (load (s64) from {slot})'
  - bank: sse
    size: 16
    feature: avx
    move: *copy
    store: 'VMOVUPSmr {slot}, 1, $noreg, 0, $noreg, {from} :: (store (s128) into {slot}, align 4)'
    reload: '{to} = VMOVUPSrm {slot}, 1, $noreg, 0, $noreg :: (load (s128) from {slot}, align 4)'
  - bank: sse
    size: 16
    alignment: 16
    move: *copy
    store: 'MOVAPSmr {slot}, 1, $noreg, 0, $noreg, {from} :: (store (s128) into {slot})'
    reload: '{to} = MOVAPSrm {slot}, 1, $noreg, 0, $noreg :: (load (s128) from {slot})'
  - bank: sse
    size: 16
    move: *copy
    store: 'MOVUPSmr {slot}, 1, $noreg, 0, $noreg, {from} :: (store (s128) into {slot}, align 4)'
    reload: '{to} = MOVUPSrm {slot}, 1, $noreg, 0, $noreg :: (load (s128) from {slot}, align 4)'
  - bank: sse
    size: 32
    move: *copy
    store: 'VMOVUPSYmr {slot}, 1, $noreg, 0, $noreg, {from} :: (store (s256) into {slot}, align 4)'
    reload: '{to} = VMOVUPSYrm {slot}, 1, $noreg, 0, $noreg :: (load (s256) from {slot}, align 4)'
  - bank: sse
    size: 64
    move: *copy
    store: 'VMOVUPSZmr {slot}, 1, $noreg, 0, $noreg, {from} :: (store (s512) into {slot}, align 4)'
    reload: '{to} = VMOVUPSZrm {slot}, 1, $noreg, 0, $noreg :: (load (s512) from {slot}, align 4)'
  - bank: x87
    size: 10
    move: *copy
    store: 'ST_FpP80m {slot}, 1, $noreg, 0, $noreg, {from}, implicit-def dead $fpsw, implicit $fpcw :: (store (s80) into {slot}, align 4)'
    reload: '{to} = LD_Fp80m {slot}, 1, $noreg, 0, $noreg, implicit-def dead $fpsw, implicit $fpcw :: (load (s80) from {slot}, align 4)'

rematerializable:
  - { match: MOV32r0, flagSafe: '{to} = MOV32ri 0' }
  - { match: MOV32r1, flagSafe: '{to} = MOV32ri 1' }
  - { match: MOV32r_1, flagSafe: '{to} = MOV32ri -1' }
  - { match: 'MOV(8|16|32|64)ri(32|64)?|MOV(32|64)ImmSExti8|LEA(32|64|64_32)r|LD_Fp[01](32|64|80)' }
  - { match: '(V|AVX[12]?|AVX512_(128|256|512))_SET(0|ALLONES)|(AVX512_)?FsFLD0(S[HSD]|F128)' }
  - match: 'MOV(8|16|32|64)rm|MOV[SZ]X(32|64)rm(8|16|32)|V?MOV(S[SD]|[AU]P[SD]Y?|DQ[AU]Y?|DDUP|DI2PDI|QI2PQI)rm(_alt)?|VP?BROADCAST(S[SD]|[BWDQ])Y?rm'
    load: true

llvm:
  unsupported:
    - { match: 'vk\d+.*|k\d(_k\d)?', feature: AVX-512 masks }
    - { match: 'tile.*|tmm\d.*', feature: AMX tiles }
    - { match: vr64, feature: MMX registers }
  flagsRegister: eflags
  constantRegisters: [rip, fpcw]
  jump: 'JMP_1 {block}'
  address: '{slot}, 1, $noreg, 0, $noreg'
  terminators: 'JCC_.|J[ER]?CXZ|XBEGIN_.|HLT|EH_SjLj_Setup|JMP.*|I?RETI?(16|32|64)?|(INDIRECT_THUNK_)?TCRETURN.*|EH_RETURN(64)?|EH_SjLj_LongJmp..'
  barriers: 'JMP.*|I?RETI?(16|32|64)?|(INDIRECT_THUNK_)?TCRETURN(?!.*cc).*|EH_RETURN(64)?|EH_SjLj_LongJmp..'
  untied: >-
    MOV(8|16|32|64)r.*|MOV[SZ]X.*|MOVBE..rm|LEA.*|IMUL..r[rm]i.*|SETCCr|(POPCNT|[LT]ZCNT)..r[rm]|(ANDN|BEXTR|BLSI|BLSR|BLSMSK|BZHI|PDEP|PEXT|MULX|RORX|SARX|SH[LR]X)(32|64)H?(r[rmi]|mi)|PSHUF(D|[LH]W)[rm]i|PABS[BWD]r[rm]|PMOV[SZ]X.*|(SQRT|RCP|RSQRT)[PS][SD][rm]|ROUND[PS][SD][rm]i|CVTT?(DQ|PS|PD)2(DQ|PS|PD)r[rm]|CVT(SS2SD|SD2SS)r[rm]|MOV(ZPQILo2PQI|DDUP|S[LH]DUP|[AU]P[SD]|DQ[AU])r[rm]|(ADD|SUBR?|MUL|DIVR?|CHS|ABS|SQRT)_Fp(32|64|80)(m..)?|V(?!.*(Z|GATHER|SCATTER|MINMAX|P4?DP|MADD52|SM[34]|SHA|FN?M(ADD|SUB)|FC?MADDC))(P|ADD|SUB|MUL|DIV|AND|X?OR|MIN|MAX|CMP|CVT|SHUF|UNPCK|BLEND|BROADCAST|INSERT|EXTRACT|MOV|SQRT|ROUND|H).*
  unconstrained: '(?!INLINEASM|ASAN|.*_ImpCall|TCRETURN|.*_NOREX|PLEA|.*_SAVE_RBX|MWAITX|TLS).*'
  commutable: '(ADD|ADC|AND|X?OR|IMUL)(8|16|32|64)rr(_DB)?|(ADD|MUL|MINC|MAXC)[PS][SD]rr|(AND|X?OR)P[SD]rr|P(AND|X?OR|ADD(U?S)?[BWDQ]|MUL(L[WD]|HU?W|U?DQ)|MADDWD|CMPEQ[BWDQ]|(MIN|MAX)[SU][BWD]|AVG[BW]|SADBW)rr'
  commutableByCondition: 'CMOV(16|32|64)rr'
  truncating: LEA64_32r
  plainLoads: 'MOV(32|64)rm|V?MOVS[SD]rm_alt|V?MOV(AP[SD]|DQA)Y?rm'
  constantMemory: 'from constant-pool|x86-gotpcrel\)'
  unfoldable: 'target-flags\(|cfi-type'
  folds:
    # Integer inputs.
    - { match: '(ADD|ADC|SUB|SBB|AND|OR|XOR)(8|16|32|64)rr', operands: [2], to: $1$2rm }
    - { match: 'ADD(8|16|32|64)rr_DB', operands: [2], to: ADD$1rm }
    - { match: '(IMUL|CMOV|BSF|BSR)(16|32|64)rr', operands: [2], to: $1$2rm }
    - { match: 'IMUL(16|32)rri', operands: [1], to: IMUL$1rmi }
    - { match: IMUL64rri32, operands: [1], to: IMUL64rmi32 }
    - { match: '(MUL|IMUL|DIV|IDIV)(8|16|32|64)r', operands: [0], to: $1$2m }
    - { match: 'TEST(8|16|32)rr', operands: [0, 1], to: CMP$1mi, append: '0' }
    - { match: TEST64rr, operands: [0, 1], to: CMP64mi32, append: '0' }
    - { match: '(CMP|TEST)(8|16|32|64)rr', operands: [0], to: $1$2mr }
    - { match: 'CMP(8|16|32|64)rr', operands: [1], to: CMP$1rm }
    - { match: 'TEST(8|16|32|64)rr', operands: [1], to: TEST$1mr, addressFirst: true }
    - { match: '(CMP|TEST)(8|16|32)ri', operands: [0], to: $1$2mi }
    - { match: '(CMP|TEST)(64)ri32', operands: [0], to: $1$2mi32 }
    - { match: 'MOV(SX|ZX)(32|64)rr(8|16)', operands: [1], to: MOV$1$2rm$3 }
    - { match: MOVSX64rr32, operands: [1], to: MOVSX64rm32 }
    - { match: MOV32rr, operands: [1], to: MOV32rm }
    - { match: '(POPCNT|LZCNT|TZCNT|BLSI|BLSR|BLSMSK|SHLX|SHRX|SARX|BZHI)(32|64)rr', operands: [1], to: $1$2rm }
    - { match: '(ANDN|MULX)(32|64)rr', operands: [2], to: $1$2rm }
    - { match: 'RORX(32|64)ri', operands: [1], to: RORX$1mi }
    - { match: '(CALL|JMP)(32|64)r', operands: [0], to: $1$2m }
    # Read, modify and write.
    - { match: '(ADD|ADC|SUB|SBB|AND|OR|XOR)(8|16|32|64)rr', operands: [0, 1], to: $1$2mr }
    - { match: '(ADD|ADC|SUB|SBB|AND|OR|XOR)(8|16|32)ri', operands: [0, 1], to: $1$2mi }
    - { match: '(ADD|ADC|SUB|SBB|AND|OR|XOR)(64)ri32', operands: [0, 1], to: $1$2mi32 }
    - { match: 'ADD(8|16|32|64)rr_DB', operands: [0, 1], to: ADD$1mr }
    - { match: 'ADD(8|16|32)ri_DB', operands: [0, 1], to: ADD$1mi }
    - { match: ADD64ri32_DB, operands: [0, 1], to: ADD64mi32 }
    - { match: '(INC|DEC|NEG|NOT)(8|16|32|64)r', operands: [0, 1], to: $1$2m }
    - { match: '(SHL|SHR|SAR|ROL|ROR)(8|16|32|64)r(i|CL)', operands: [0, 1], to: $1$2m$3 }
    - { match: '(SHLD|SHRD)(16|32|64)rr(i8|CL)', operands: [0, 1], to: $1$2mr$3 }
    # Results.
    - { match: 'MOV(8|16|32)ri', operands: [0], to: MOV$1mi }
    - { match: MOV64ri32, operands: [0], to: MOV64mi32 }
    - { match: MOV32r0, operands: [0], to: MOV32mi, append: '0' }
    - { match: MOV32r0, operands: [0], to: MOV64mi32, append: '0', size: 8 }
    - { match: SETCCr, operands: [0], to: SETCCm }
    - { match: '(|V)MOVPDI2DIrr', operands: [0], to: $1MOVPDI2DImr }
    - { match: '(|V)MOVPQIto64rr', operands: [0], to: $1MOVPQI2QImr }
    - { match: '(|V)MOVSDto64rr', operands: [0], to: $1MOVSDmr }
    - { match: '(|V)MOVSS2DIrr', operands: [0], to: $1MOVSSmr }
    # Between the banks.
    - { match: '(|V)MOVDI2PDIrr', operands: [1], to: $1MOVDI2PDIrm }
    - { match: '(|V)MOV64toPQIrr', operands: [1], to: $1MOVQI2PQIrm }
    - { match: '(|V)MOVDI2SSrr', operands: [1], to: $1MOVSSrm_alt }
    - { match: '(|V)MOV64toSDrr', operands: [1], to: $1MOVSDrm_alt }
    - { match: '(|V)MOV(PDI2DI|SS2DI)rr', operands: [1], to: MOV32rm, size: 4 }
    - { match: '(|V)MOV(PQI|SD)to64rr', operands: [1], to: MOV64rm, size: 8 }
    - { match: 'CVTSI(2|642)(SS|SD)rr', operands: [1], to: CVTSI$1$2rm }
    - { match: '(|V)CVTTSS2SI(|64)rr(|_Int)', operands: [1], to: $1CVTTSS2SI$2rm$3, size: 4 }
    - { match: '(|V)CVTTSD2SI(|64)rr(|_Int)', operands: [1], to: $1CVTTSD2SI$2rm$3, size: 8 }
    - { match: '(|V)PINSRWrri', operands: [2], to: $1PINSRWrmi, size: 2 }
    # Scalar floats.
    - { match: '(|V)(ADD|SUB|MUL|DIV|MIN|MAX|MINC|MAXC)SSrr', operands: [2], to: $1$2SSrm, size: 4 }
    - { match: '(|V)(ADD|SUB|MUL|DIV|MIN|MAX|MINC|MAXC)SDrr', operands: [2], to: $1$2SDrm, size: 8 }
    - { match: '(|V)CMPSSrri', operands: [2], to: $1CMPSSrmi, size: 4 }
    - { match: '(|V)CMPSDrri', operands: [2], to: $1CMPSDrmi, size: 8 }
    - { match: '(|V)(UCOMI|COMI)SSrr', operands: [1], to: $1$2SSrm, size: 4 }
    - { match: '(|V)(UCOMI|COMI)SDrr', operands: [1], to: $1$2SDrm, size: 8 }
    - { match: CVTSS2SDrr, operands: [1], to: CVTSS2SDrm, size: 4 }
    - { match: CVTSD2SSrr, operands: [1], to: CVTSD2SSrm, size: 8 }
    # Vectors. Only the VEX forms take unaligned memory.
    - {
        match: '(ADD|SUB|MUL|DIV|MIN|MAX|MINC|MAXC|AND|ANDN|OR|XOR|UNPCKL|UNPCKH)(PS|PD)rr',
        operands: [2],
        to: $1$2rm,
        size: 16,
        alignment: 16,
      }
    - {
        match: 'V(ADD|SUB|MUL|DIV|MIN|MAX|MINC|MAXC|AND|ANDN|OR|XOR|UNPCKL|UNPCKH)(PS|PD)(|Y)rr',
        operands: [2],
        to: V$1$2$3rm,
      }
    - { match: 'P(ADD|SUB|CMPEQ|CMPGT)(B|W|D|Q)rr', operands: [2], to: P$1$2rm, size: 16, alignment: 16 }
    - { match: 'VP(ADD|SUB|CMPEQ|CMPGT)(B|W|D|Q)(|Y)rr', operands: [2], to: VP$1$2$3rm }
    - {
        match: 'P(ADDS|ADDUS|SUBS|SUBUS|AVG|MINS|MINU|MAXS|MAXU)(B|W)rr',
        operands: [2],
        to: P$1$2rm,
        size: 16,
        alignment: 16,
      }
    - { match: 'VP(ADDS|ADDUS|SUBS|SUBUS|AVG|MINS|MINU|MAXS|MAXU)(B|W)(|Y)rr', operands: [2], to: VP$1$2$3rm }
    - {
        match: 'P(AND|ANDN|OR|XOR|MULLW|MULLD|MULHW|MULHUW|MULUDQ|MADDWD|SADBW|SHUFB|ACKSSWB|ACKSSDW|ACKUSWB)rr',
        operands: [2],
        to: P$1rm,
        size: 16,
        alignment: 16,
      }
    - {
        match: 'VP(AND|ANDN|OR|XOR|MULLW|MULLD|MULHW|MULHUW|MULUDQ|MADDWD|SADBW|SHUFB|ACKSSWB|ACKSSDW|ACKUSWB)(|Y)rr',
        operands: [2],
        to: VP$1$2rm,
      }
    - { match: 'PUNPCK(L|H)(BW|WD|DQ|QDQ)rr', operands: [2], to: PUNPCK$1$2rm, size: 16, alignment: 16 }
    - { match: 'VPUNPCK(L|H)(BW|WD|DQ|QDQ)(|Y)rr', operands: [2], to: VPUNPCK$1$2$3rm }
    - { match: '(SHUF|CMP)(PS|PD)rri', operands: [2], to: $1$2rmi, size: 16, alignment: 16 }
    - { match: 'V(SHUF|CMP)(PS|PD)(|Y)rri', operands: [2], to: V$1$2$3rmi }
    - { match: 'PSHUF(D|LW|HW)ri', operands: [1], to: PSHUF$1mi, size: 16, alignment: 16 }
    - { match: 'VPSHUF(D|LW|HW)(|Y)ri', operands: [1], to: VPSHUF$1$2mi }
    - { match: 'CVT(DQ2PS|PS2DQ|TPS2DQ|PD2PS|TPD2DQ)rr', operands: [1], to: CVT$1rm, size: 16, alignment: 16 }
