import { allocate, loadSolvers, presetNames } from '@spillway/pipeline';
import { checkConformance } from '@spillway/testing';
import { test } from 'node:test';
import { table } from '../generated/target.js';

await loadSolvers();

// Random functions for this machine, held to the checker and to an interpreter. A failure is shrunk to a .sir file.
for (const preset of presetNames) {
  test(`${table.name} conforms with the ${preset} preset`, (t) => {
    const allocator = (fn, target) => allocate(fn, target, { preset }).allocation;
    const report = checkConformance(table, allocator, { cases: preset === 'aggressive' ? 20 : 200 });
    t.diagnostic(`${report.cases} functions, ${report.instructions} instructions, ${report.edits} edits`);
  });
}
