import manifest from '@spillway/cli/package.json' with { type: 'json' };
import type { TargetTable } from '@spillway/target-descriptions';

export const DESCRIPTION = 'target.yaml';
export const GENERATED = 'generated';
export const SCHEMA = `${GENERATED}/description.schema.json`;

/** A description to take the place of the made-up machine's. */
export interface Start {
  readonly text: string;
  readonly table: TargetTable;
}

function packageName(name: string): string {
  return `spillway-target-${name.toLowerCase()}`;
}

function packageJson(name: string): string {
  const version = `^${manifest.version}`;
  const generate = `spillway-target-gen ${DESCRIPTION} --out-dir ${GENERATED} --language js --schema ${SCHEMA}`;
  const contents = {
    name: packageName(name),
    version: '0.1.0',
    description: `The ${name} target for the Spillway register allocator`,
    type: 'module',
    exports: {
      '.': { types: './index.d.ts', default: `./${GENERATED}/target.js` },
      [`./${DESCRIPTION}`]: `./${DESCRIPTION}`,
    },
    files: [GENERATED, 'index.d.ts', DESCRIPTION],
    scripts: {
      generate,
      pretest: 'npm run --silent generate -- --check',
      test: 'node --test test/conformance.test.js',
    },
    engines: manifest.engines,
    // Only the types come from it.
    peerDependencies: { '@spillway/target-descriptions': version },
    peerDependenciesMeta: { '@spillway/target-descriptions': { optional: true } },
    devDependencies: { '@spillway/pipeline': version, '@spillway/target-gen': version, '@spillway/testing': version },
  };
  return `${JSON.stringify(contents, null, 2)}\n`;
}

const SCHEMA_LINE = `# yaml-language-server: $schema=${SCHEMA}`;

const description = (name: string): string => `${SCHEMA_LINE}
version: 1
name: '${name}'
description: A machine with eight 32-bit registers.
# To start from another target and list only what differs:
# extends: rv32i

# The registers of a bank can stand in for each other. List them in order of preference.
banks:
  - name: int
    registers: [r0, r1, r2, r3, r4, r5, r6, sp]

reserved: [sp]

# A value's class gives its bank and size. An operand's class limits its choice of register.
classes:
  - { name: word, bank: int, size: 4 }
  - { name: low, bank: int, size: 4, members: [r0, r1, r2, r3] }

# A call destroys every register that is not callee-saved.
conventions:
  - { name: c, calleeSaved: [r4, r5, r6] }

costs: { load: 4, store: 4, move: 1, rematerialize: 1 }
`;

const example = (name: string): string => `sir 1
target ${name}

function scale {
entry:
  %x:word[fixed r0], %factor:word[fixed r1] = arguments
  %y:word[fixed r0] = call %x[fixed r0] !calls(c)
  %product:word[tied 1] = mul %y[commutable], %factor[commutable]
  return %product[fixed r0] !terminator
}
`;

/** LLVM's register tables do not say where arguments go. */
const exampleFor = ({ name, classes: [word], conventions: [convention] }: TargetTable): string => `sir 1
target ${name}

function scale {
entry:
  %factor:${word.name} = load
  %y:${word.name} = call !calls(${convention.name})
  %product:${word.name} = mul %y, %factor
  return %product !terminator
}
`;

const TYPES = `import type { TargetTable } from '@spillway/target-descriptions';

export declare const table: TargetTable;
export default table;
`;

const CONFORMANCE_TEST = `import { allocate, loadSolvers, presetNames } from '@spillway/pipeline';
import { checkConformance } from '@spillway/testing';
import { test } from 'node:test';
import { table } from '../${GENERATED}/target.js';

await loadSolvers();

// Random functions for this machine, held to the checker and to an interpreter. A failure is shrunk to a .sir file.
for (const preset of presetNames) {
  test(\`\${table.name} conforms with the \${preset} preset\`, (t) => {
    const allocator = (fn, target) => allocate(fn, target, { preset }).allocation;
    const report = checkConformance(table, allocator, { cases: preset === 'aggressive' ? 20 : 200 });
    t.diagnostic(\`\${report.cases} functions, \${report.instructions} instructions, \${report.edits} edits\`);
  });
}
`;

const readme = (name: string): string => `# ${packageName(name)}

The ${name} target for the Spillway register allocator. \`${DESCRIPTION}\` describes the machine, and \`${GENERATED}/\` is
made from it.

\`\`\`sh
spillway allocate example.sir --target .   # needs no installation
npm install
npm run generate                           # after each change to ${DESCRIPTION}
npm test                                   # allocates random functions under the checker
\`\`\`

If your registry does not have Spillway's packages, run \`npm run pack\` in a checkout of Spillway, and replace
\`npm install\` with \`npm install --save-dev CHECKOUT/dist/packages/*.tgz\`.

Where this package is installed, \`--target ${packageName(name)}\` finds it. A library user imports its \`table\` and passes
that to \`allocate\`.
`;

/** The package's own files, by path. */
export function templatesFor(name: string, start?: Start): Record<string, string> {
  return {
    'package.json': packageJson(name),
    [DESCRIPTION]: start ? `${SCHEMA_LINE}\n${start.text}` : description(name),
    'example.sir': start ? exampleFor(start.table) : example(name),
    'index.d.ts': TYPES,
    'test/conformance.test.js': CONFORMANCE_TEST,
    'README.md': readme(name),
    '.gitignore': 'node_modules\n',
  };
}
