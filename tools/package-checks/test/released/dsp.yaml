version: 1
name: dsp
description: A signal processor with separate address and data registers.

banks:
  - name: address
    registers: [a0, a1, a2, a3, sp]
  - name: data
    registers: [d0, d1, d2, d3, d4, d5]

reserved: [sp]

classes:
  - { name: pointer, bank: address, size: 2 }
  # Only these can wrap round a circular buffer.
  - { name: circular, bank: address, size: 2, members: [a0, a1] }
  - { name: word, bank: data, size: 4 }
  # Only these can take the sum of a multiply-accumulate.
  - { name: accumulator, bank: data, size: 4, members: [d0, d1] }

conventions:
  - { name: c, calleeSaved: [a3, d4, d5] }

costs: { load: 2, store: 2, move: 1, rematerialize: 1 }
