import { InputError } from '@spillway/ir';
import { findTarget } from '@spillway/target-descriptions';
import { existsSync, mkdirSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { basename, dirname, join, resolve } from 'node:path';
import { askLlvm, type MachineChoice } from '../describe/ask-llvm.js';
import { writeDescription } from '../describe/write-description.js';
import { describeSystemError, UsageError } from '../errors.js';
import { writeOutputs } from '../io/write-outputs.js';
import { DESCRIPTION, GENERATED, SCHEMA, templatesFor, type Start } from './templates.js';

/** Safe as it stands in a package's name, in `.sir` text, in JavaScript and in a shell. */
const TARGET_NAME = /^[a-z][a-z0-9_-]{0,63}$/i;

async function startFromLlvm(machine: MachineChoice, name: string): Promise<Start> {
  const { loadDescription } = await import('@spillway/target-descriptions/load');
  const text = writeDescription(await askLlvm(machine), machine, name);
  return { text, table: loadDescription(text) };
}

async function fill(folder: string, name: string, start?: Start): Promise<void> {
  const { generateFiles } = await import('@spillway/target-gen');
  for (const [file, text] of Object.entries(templatesFor(name, start))) {
    mkdirSync(dirname(join(folder, file)), { recursive: true });
    writeFileSync(join(folder, file), text, { flag: 'wx' });
  }
  generateFiles({
    descriptions: [join(folder, DESCRIPTION)],
    outDir: join(folder, GENERATED),
    schema: join(folder, SCHEMA),
    language: 'js',
  });
}

async function create(folder: string, name: string, start?: Start): Promise<void> {
  if (existsSync(folder) && readdirSync(folder).length > 0) {
    throw new InputError(`${folder} is not empty; choose another name, or remove it first`);
  }
  const created = mkdirSync(folder, { recursive: true });
  try {
    await fill(folder, name, start);
  } catch (error) {
    const written = created ? [created] : readdirSync(folder).map((entry) => join(folder, entry));
    for (const path of written) rmSync(path, { recursive: true, force: true });
    throw error;
  }
}

/** Writes the whole package or none of it. Its table is generated already, so `--target` takes it at once. */
export async function scaffoldTarget(folder: string, machine?: MachineChoice): Promise<void> {
  const name = folder === '' ? '' : basename(resolve(folder));
  if (!TARGET_NAME.test(name)) {
    throw new UsageError(`"${name}" cannot name a target: use a letter, then up to 63 letters, digits, - or _`);
  }
  if (findTarget(name)) {
    throw new UsageError(`${name} is a built-in target; choose another name, and start from "extends: ${name}"`);
  }
  const start = machine && (await startFromLlvm(machine, name));
  try {
    await create(folder, name, start);
  } catch (error) {
    throw describeSystemError(`create ${folder}`, error);
  }
  const advice = `Created the target ${name} in ${folder}. In that folder:

  spillway allocate example.sir --target .     allocates a function for it
  spillway targets ${DESCRIPTION}                 checks the description as you edit it

Its README.md says how to generate the table again and run the conformance test.
`;
  await writeOutputs([{ path: '-', chunks: [advice] }]);
}
