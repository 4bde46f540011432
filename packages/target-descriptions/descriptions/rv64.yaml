# yaml-language-server: $schema=../description.schema.json
version: 1
name: rv64
description: 64-bit RISC-V, with floating-point registers where the module has F or D.
extends: ./riscv.yaml

classes:
  - { name: gpr, bank: gpr, size: 8 }
  # A jump through ra or t0 is predicted as a return.
  - { name: gprjalr, bank: gpr, size: 8, except: [ra, t0] }
  - { name: gprjalrnonx7, bank: gpr, size: 8, except: [ra, t0, t2] }
  - { name: gprtc, bank: gpr, size: 8, members: [a0, a1, a2, a3, a4, a5, a6, a7, t1, t2, t3, t4, t5, t6] }
  - { name: gprtcnonx7, bank: gpr, size: 8, members: [a0, a1, a2, a3, a4, a5, a6, a7, t1, t3, t4, t5, t6] }
  - { name: gprc, bank: gpr, size: 8, members: [a0, a1, a2, a3, a4, a5, s0, s1] }
  - { name: gprctc, bank: gpr, size: 8, members: [a0, a1, a2, a3, a4, a5] }
  - { name: gprx7, bank: gpr, size: 8, members: [t2] }
  - { name: fpr32, bank: fpr, size: 4, part: sub_32 }
  - { name: fpr64, bank: fpr, size: 8, part: sub_64 }
  - { name: fpr16, bank: fpr, size: 4, part: sub_16 }
  - { name: fpr32c, bank: fpr, size: 4, part: sub_32, members: &compressed [fa0, fa1, fa2, fa3, fa4, fa5, fs0, fs1] }
  - { name: fpr64c, bank: fpr, size: 8, part: sub_64, members: *compressed }

# prettier-ignore
conventions:
  - { name: lp64, calleeSaved: [ra, s0, s1, s2, s3, s4, s5, s6, s7, s8, s9, s10, s11], alsoClobbered: [ra] }
  - name: lp64f
    calleeSaved: &hardFloat
      [ra, s0, s1, s2, s3, s4, s5, s6, s7, s8, s9, s10, s11, fs0, fs1, fs2, fs3, fs4, fs5, fs6, fs7, fs8, fs9, fs10,
       fs11]
    alsoClobbered: [ra]
  - { name: lp64d, calleeSaved: *hardFloat, alsoClobbered: [ra] }
  - { name: lp64e, calleeSaved: [ra, s0, s1], alsoClobbered: [ra] }

transfers:
  - bank: gpr
    size: 8
    move: '{to} = COPY {from}'
    store: 'SD {from}, {slot}, 0 :: (store (s64) into {slot})'
    reload: '{to} = LD {slot}, 0 :: (load (s64) from {slot})'
    swap: |-
      {to} = XOR {to}, {from}
      {from} = XOR {from}, {to}
      {to} = XOR {to}, {from}

rematerializable:
  - { match: ADDIW, after: LUI }
  - { match: FMV_D_X }
  - { match: 'LD|LWU', load: true }

llvm:
  modules:
    - { triple: 'riscv64(-.*)?', abi: '(lp64)?', convention: lp64, stackAlignment: 16 }
    - { triple: 'riscv64(-.*)?', abi: lp64f, convention: lp64f, stackAlignment: 16 }
    - { triple: 'riscv64(-.*)?', abi: lp64d, convention: lp64d, stackAlignment: 16 }
    - { triple: 'riscv64(-.*)?', abi: lp64e, convention: lp64e, stackAlignment: 8 }
  masks:
    - { match: 'csr_ilp32_lp64(_v)?', convention: lp64 }
    - { match: 'csr_ilp32f_lp64f(_v)?', convention: lp64f, bank: fpr, preservedBytes: 4 }
    - { match: 'csr_ilp32d_lp64d(_v)?', convention: lp64d }
    - { match: csr_ilp32e_lp64e, convention: lp64e }
    - { match: csr_rt_mostregs, convention: preserve_most }
  plainLoads: 'LD|FL[WD]'
