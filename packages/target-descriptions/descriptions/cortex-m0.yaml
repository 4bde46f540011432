# yaml-language-server: $schema=../description.schema.json
version: 1
name: cortex-m0
description: Arm's Thumb-1 cores (Armv6-M and Armv8-M Baseline).

banks:
  # The high registers can be neither stored nor loaded, so they are in no bank. No swap leaves the flags alone.
  - name: gpr
    size: 4
    registers: [r0, r1, r2, r3, r4, r5, r6, r7, sp]

reserved: [sp]

classes:
  - { name: gpr, bank: gpr, size: 4 }

conventions:
  - { name: aapcs, calleeSaved: [r4, r5, r6, r7] }

costs: { load: 4, store: 4, move: 1, rematerialize: 1 }

# prettier-ignore
encodings:
  - sizes: { move: 2, load: 2, store: 2, rematerialize: 2, jump: 2, save: 0.25 }

# Making a constant writes the flags. Where they are live it is loaded, if the code may hold data.
rematerializable:
  - { match: tMOVi8, flagSafe: '{to} = tLDRpci {constant}, 14, $noreg', without: execute-only }
  - { match: tADDrSPi }

llvm:
  pluginOnly: true
  modules:
    - { triple: '(thumb|arm)(v6s?m|v8m\.base)(-.*)?', convention: aapcs, stackAlignment: 8 }
  # Not the link register, which a branch that turns out to be far destroys.
  parking: { bank: gpr, registers: [r12, r8, r9, r10, r11] }
  flagsRegister: cpsr
  stackPointer: sp
