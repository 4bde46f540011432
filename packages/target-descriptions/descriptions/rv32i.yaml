# yaml-language-server: $schema=../description.schema.json
version: 1
name: rv32i
description: 32-bit RISC-V with 32 integer registers, and floating-point registers where the module has F or D.
extends: ./riscv.yaml

classes:
  - { name: gpr, bank: gpr, size: 4 }
  # A jump through ra or t0 is predicted as a return.
  - { name: gprjalr, bank: gpr, size: 4, except: [ra, t0] }
  - { name: gprjalrnonx7, bank: gpr, size: 4, except: [ra, t0, t2] }
  - { name: gprtc, bank: gpr, size: 4, members: [a0, a1, a2, a3, a4, a5, a6, a7, t1, t2, t3, t4, t5, t6] }
  - { name: gprtcnonx7, bank: gpr, size: 4, members: [a0, a1, a2, a3, a4, a5, a6, a7, t1, t3, t4, t5, t6] }
  - { name: gprc, bank: gpr, size: 4, members: [a0, a1, a2, a3, a4, a5, s0, s1] }
  - { name: gprctc, bank: gpr, size: 4, members: [a0, a1, a2, a3, a4, a5] }
  - { name: gprx7, bank: gpr, size: 4, members: [t2] }
  - { name: fpr32, bank: fpr, size: 4, part: sub_32 }
  - { name: fpr64, bank: fpr, size: 8, part: sub_64 }
  - { name: fpr16, bank: fpr, size: 4, part: sub_16 }
  - { name: fpr32c, bank: fpr, size: 4, part: sub_32, members: &compressed [fa0, fa1, fa2, fa3, fa4, fa5, fs0, fs1] }
  - { name: fpr64c, bank: fpr, size: 8, part: sub_64, members: *compressed }

# prettier-ignore
conventions:
  - { name: ilp32, calleeSaved: [ra, s0, s1, s2, s3, s4, s5, s6, s7, s8, s9, s10, s11], alsoClobbered: [ra] }
  - name: ilp32f
    calleeSaved: &hardFloat
      [ra, s0, s1, s2, s3, s4, s5, s6, s7, s8, s9, s10, s11, fs0, fs1, fs2, fs3, fs4, fs5, fs6, fs7, fs8, fs9, fs10,
       fs11]
    alsoClobbered: [ra]
  - { name: ilp32d, calleeSaved: *hardFloat, alsoClobbered: [ra] }

transfers:
  - bank: gpr
    size: 4
    move: '{to} = COPY {from}'
    store: 'SW {from}, {slot}, 0 :: (store (s32) into {slot})'
    reload: '{to} = LW {slot}, 0 :: (load (s32) from {slot})'
    swap: |-
      {to} = XOR {to}, {from}
      {from} = XOR {from}, {to}
      {to} = XOR {to}, {from}

llvm:
  modules:
    - { triple: 'riscv32(-.*)?', abi: '(ilp32)?', convention: ilp32, stackAlignment: 16 }
    - { triple: 'riscv32(-.*)?', abi: ilp32f, convention: ilp32f, stackAlignment: 16 }
    - { triple: 'riscv32(-.*)?', abi: ilp32d, convention: ilp32d, stackAlignment: 16 }
  masks:
    - { match: 'csr_ilp32_lp64(_v)?', convention: ilp32 }
    - { match: 'csr_ilp32f_lp64f(_v)?', convention: ilp32f, bank: fpr, preservedBytes: 4 }
    - { match: 'csr_ilp32d_lp64d(_v)?', convention: ilp32d }
    - { match: csr_rt_mostregs, convention: preserve_most }
  plainLoads: 'LW|FL[WD]'
