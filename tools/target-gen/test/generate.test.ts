import { builtinTargets } from '@spillway/target-descriptions';
import { loadDescription } from '@spillway/target-descriptions/load';
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { generateFiles, generateTable } from '../src/index.js';

const BUILT_IN = join(__dirname, '../../../packages/target-descriptions');

function evaluate(source) {
  return new Function(source.replace(/^export const/m, 'const').replace(/^export default/m, 'return'))();
}

test('the built-in tables and the schema are not stale (else: npm run tables)', () => {
  const stale = generateFiles({
    descriptions: builtinTargets.map(({ name }) => join(BUILT_IN, 'descriptions', `${name}.yaml`)),
    outDir: join(BUILT_IN, 'src/generated'),
    typesFrom: '../table.js',
    schema: join(BUILT_IN, 'description.schema.json'),
    check: true,
  });
  expect(stale).toEqual([]);
}, 60_000);

test('text from a description stays data', () => {
  const description = '"; throw 1; // */ ${1} `\\\u2028\n</script>\n    x';
  const table = loadDescription(JSON.stringify({ version: 1, name: "it's`$", extends: 'rv32i', description }));
  expect(evaluate(generateTable(table, { language: 'js' }))).toEqual(table);
});

test('a check finds a stale table and leaves it alone', () => {
  const outDir = mkdtempSync(join(tmpdir(), 'spillway-gen-'));
  try {
    const [source, output] = [join(outDir, 'mine.yaml'), join(outDir, 'mine.js')];
    const options = { descriptions: [source], outDir, language: 'js' };
    writeFileSync(source, 'version: 1\nname: old\nextends: rv32e\n');
    expect(generateFiles(options)).toEqual([output]);
    expect(generateFiles({ ...options, check: true })).toEqual([]);
    writeFileSync(source, 'version: 1\nname: new\nextends: rv32e\n');
    expect(generateFiles({ ...options, check: true })).toEqual([output]);
    expect(evaluate(readFileSync(output, 'utf8')).name).toBe('old');
  } finally {
    rmSync(outDir, { recursive: true });
  }
});
