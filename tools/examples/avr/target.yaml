# yaml-language-server: $schema=generated/description.schema.json
# Written from LLVM's register tables by: spillway describe avr --cpu=atmega328p
version: 1
name: avr
description: The registers of avr, atmega328p, as LLVM knows them.

# Left out, as nothing shows that this processor has them and can spill them: sreg.
# prettier-ignore
banks:
  - name: gpr8
    size: 1
    registers:
      [r24, r25, r18, r19, r20, r21, r22, r23, r30, r31, r26, r27, r16, r17, r14, r15, r12, r13, r10, r11, r8, r9, r6,
       r7, r4, r5, r2, r3, r28, r29, r0, r1]
    parts:
      - name: gpr8_x2
        units: 2
        size: 2
        names:
          [r25r24, null, r19r18, null, r21r20, null, r23r22, null, r31r30, null, r27r26, null, r17r16, null, r15r14,
           null, r13r12, null, r11r10, null, r9r8, null, r7r6, null, r5r4, null, r3r2, null, r29r28, null, r1r0, null]

# Those of a leaf function. The plugin adds each function's own, such as a frame pointer.
reserved: [r28, r29, r0, r1]

# One for each size of value. LLVM's narrower classes are left out: the plugin reports each operand's.
classes:
  - { name: gpr8, bank: gpr8, size: 1 }
  - { name: dregs, bank: gpr8, size: 2, alignment: 1, part: gpr8_x2 }

# The C convention, for .sir and the builder. The plugin takes each function's and call's from LLVM.
conventions:
  - name: c
    calleeSaved: [r16, r17, r14, r15, r12, r13, r10, r11, r8, r9, r6, r7, r4, r5, r2, r3]

# Guessed: LLVM has no such prices. There are no transfers, so registers are never swapped in place, and only what LLVM
# itself would repeat is rematerialised.
costs: { load: 4, store: 4, move: 1, rematerialize: 1 }

llvm:
  pluginOnly: true
  modules:
    - { triple: '(avr)(-.*)?', convention: c, stackAlignment: 1 }
  # Guessed: 92 opcodes write it, and 24 read it.
  flagsRegister: sreg
  stackPointer: sp
