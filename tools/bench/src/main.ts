import type { Preset } from '@spillway/pipeline';
import { mkdtempSync, rmSync } from 'node:fs';
import { availableParallelism, cpus, tmpdir } from 'node:os';
import { join } from 'node:path';
import { Bench } from './bench.js';
import { probe, PROBE_COMMAND } from './growth/probe.js';
import { among, OPTIONS_HELP, readCommandLine } from './options.js';
import { LIBRARIES } from './programs.js';
import { againstReleaseSection } from './sections/against-release.js';
import { buildSection } from './sections/build.js';
import { coldSection } from './sections/cold.js';
import { commandSection, jobsSection } from './sections/command.js';
import { growthSection } from './sections/growth.js';
import { nativeSection } from './sections/native.js';
import { heldOutSection, qualitySection, techniquesSection } from './sections/quality.js';
import { speedSection } from './sections/speed.js';
import { stopServer, useOwnServer } from './server.js';
import { solversSection } from './solvers.js';
import { DEBIAN_PACKAGES, llvmTool, missingTools, run } from './toolchain/index.js';

const SECTIONS: Record<string, (bench: Bench) => Promise<string>> = {
  quality: qualitySection,
  'held-out': heldOutSection,
  techniques: techniquesSection,
  native: nativeSection,
  build: buildSection,
  speed: speedSection,
  'against-release': againstReleaseSection,
  cold: coldSection,
  command: commandSection,
  jobs: jobsSection,
  growth: growthSection,
  solvers: solversSection,
};

const DEFAULT_SECTIONS = ['quality', 'build', 'speed'];
const MORE_PACKAGES = { ...LIBRARIES, make: ['make'], time: ['time'], git: ['git'] };
const INSTALL = 'apt-get install --no-install-recommends';

const USAGE = `Usage: npm run bench -- [SECTION...] [OPTIONS]

Prints Markdown tables on standard output, and progress on standard error.

Sections: ${Object.keys(SECTIONS).join(', ')}, or all (default: ${DEFAULT_SECTIONS.join(', ')})

${OPTIONS_HELP}

Needs: ${INSTALL} ${DEBIAN_PACKAGES} ${Object.keys(MORE_PACKAGES).join(' ')}`;

async function main(): Promise<void> {
  const { help, words, selection } = readCommandLine(process.argv.slice(2));
  if (help) return console.log(USAGE);
  if (words[0] === PROBE_COMMAND) return console.log(JSON.stringify(probe(words[1] as Preset, words.slice(2))));

  const known = Object.keys(SECTIONS);
  const sections = words.includes('all') ? known : among(words.length > 0 ? words : DEFAULT_SECTIONS, known);
  const missing = [...missingTools(), ...missingTools(MORE_PACKAGES)];
  if (missing.length > 0) throw new Error(`packages are missing: ${INSTALL} ${missing.join(' ')}`);
  const compiler = (await run(llvmTool('clang'), ['-dumpversion'])).trim();
  // Every Node process would read the certificates as it starts, which takes longer than compiling a small file.
  delete process.env.NODE_EXTRA_CA_CERTS;
  const scratch = mkdtempSync(join(tmpdir(), 'spillway-bench-'));
  useOwnServer(scratch);
  const bench = new Bench({ ...selection, scratch, compiler });
  console.log(`${cpus()[0].model}, ${availableParallelism()} cores; Node ${process.version}; LLVM ${compiler}\n`);
  try {
    for (const name of sections) console.log(await SECTIONS[name](bench));
  } finally {
    for (const failure of bench.failures) console.error(`bench: ${failure}`);
    await stopServer(selection.spillway).finally(() => rmSync(scratch, { recursive: true, force: true }));
  }
  if (bench.failures.length > 0) process.exitCode = 1;
}

main().catch((error: Error) => {
  console.error(`bench: ${error.message}\nSee npm run bench -- --help`);
  process.exitCode = 1;
});
