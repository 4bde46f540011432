version: 1
name: dsp
description: The DSP under a kernel that keeps the current task in a3.
extends: ./target.yaml
reserved: [a3]
