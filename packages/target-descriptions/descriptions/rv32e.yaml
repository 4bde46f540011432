# yaml-language-server: $schema=../description.schema.json
version: 1
name: rv32e
description: The embedded 32-bit RISC-V core, with 16 integer registers.
extends: ./rv32i.yaml

reserved: [x16, x17, x18, x19, x20, x21, x22, x23, x24, x25, x26, x27, x28, x29, x30, x31]

conventions:
  - name: ilp32e
    calleeSaved: [ra, s0, s1]
    alsoClobbered: [ra]

llvm:
  modules:
    - { triple: 'riscv32(-.*)?', abi: ilp32e, convention: ilp32e, stackAlignment: 4 }
  masks:
    - { match: csr_ilp32e_lp64e, convention: ilp32e }
    - { match: 'csr_rt_mostregs(_rve)?', convention: preserve_most }
