import { checkAllocation } from '@spillway/checker';
import { validate } from '@spillway/ir';
import { allocate } from '@spillway/pipeline';
import { builtinTargets } from '@spillway/target-descriptions';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { readMir } from '../src/index.js';

export const read = (text, target = undefined) =>
  readMir(text, { fileName: 'in.mir', targets: builtinTargets, target });

export function allocateMir(text, preset = 'balanced') {
  const module = read(text);
  let output = module.header;
  for (let index = 0; index < module.functionCount; index++) {
    const { fn, write } = module.readFunction(index);
    validate(fn, module.target);
    const { allocation } = allocate(fn, module.target, { preset });
    checkAllocation(fn, module.target, allocation);
    output += write(allocation);
  }
  return output;
}

/** A module of one function `f`. `body` is indented here. */
export function moduleOf(triple, body, { header = '', attributes = 'nounwind', abi = '' } = {}) {
  return `--- |
  target triple = "${triple}"
  define void @f() #0 {
    ret void
  }
  declare void @g()
  attributes #0 = { ${attributes} }
${abi && `  !0 = !{i32 1, !"target-abi", !"${abi}"}\n`}...
---
name: f
tracksRegLiveness: true
${header}body: |
${body.trim().replace(/^\s*(bb\.)?/gm, (_, label) => (label ? '  bb.' : '    '))}
...
`;
}

/** A function that gives an empty folder, which is removed after the tests. */
export function scratchFolders() {
  const folders = [];
  afterAll(() => folders.forEach((folder) => rmSync(folder, { recursive: true, force: true })));
  return () => folders[folders.push(mkdtempSync(join(tmpdir(), 'spillway-mir-'))) - 1];
}
