import { presetNames, type Preset } from '@spillway/pipeline';
import { availableParallelism, cpus } from 'node:os';
import { parseArgs } from 'node:util';
import { Bench } from './bench.js';
import { probe, PROBE_COMMAND } from './growth/probe.js';
import { commandSection, jobsSection } from './sections/command.js';
import { growthSection } from './sections/growth.js';
import { nativeSection } from './sections/native.js';
import { heldOutSection, qualitySection, techniquesSection } from './sections/quality.js';
import { speedSection } from './sections/speed.js';
import { solversSection } from './solvers.js';
import { DEBIAN_PACKAGES, llvmTool, machines, missingTools, run, type MachineName } from './toolchain/index.js';

const SECTIONS: Record<string, (bench: Bench) => Promise<string>> = {
  quality: qualitySection,
  'held-out': heldOutSection,
  speed: speedSection,
  command: commandSection,
  techniques: techniquesSection,
  growth: growthSection,
  native: nativeSection,
  jobs: jobsSection,
  solvers: solversSection,
};

const DEFAULT_SECTIONS = ['quality', 'speed'];
const INSTALL = `apt-get install ${DEBIAN_PACKAGES} libstb-dev libxxhash-dev uthash-dev duktape-dev fonts-dejavu-core time`;

const OPTIONS = {
  programs: { type: 'string' },
  targets: { type: 'string', default: 'rv32e,rv32i,i386,x86-64' },
  presets: { type: 'string', default: presetNames.join(',') },
  instructions: { type: 'string', default: '1000000' },
  spillway: { type: 'string', default: 'dist/spillway.js' },
  cache: { type: 'string', default: 'dist/bench/cache' },
  help: { type: 'boolean' },
} as const;

const USAGE = `Usage: npm run bench -- [SECTION...] [OPTIONS]

Prints Markdown tables on standard output, and progress on standard error.

Sections: ${Object.keys(SECTIONS).join(', ')}, or all (default: ${DEFAULT_SECTIONS.join(', ')})

  --programs A,B    only these programs
  --targets A,B     any of ${Object.keys(machines).join(', ')} (default: the first four)
  --presets A,B     any of ${presetNames.join(', ')} (default: all)
  --instructions N  the largest function of the growth section (default: ${OPTIONS.instructions.default})
  --spillway FILE   the bundled command (default: ${OPTIONS.spillway.default})
  --cache FOLDER    where builds and counts are kept (default: ${OPTIONS.cache.default})

Needs: ${INSTALL}`;

function among<Name extends string>(names: readonly string[], known: readonly Name[]): Name[] {
  const unknown = names.find((name) => !known.includes(name as Name));
  if (unknown !== undefined) throw new Error(`"${unknown}" is not one of ${known.join(', ')}`);
  return names as Name[];
}

async function main(): Promise<void> {
  const { values, positionals } = parseArgs({ options: OPTIONS, allowPositionals: true });
  if (values.help) return console.log(USAGE);
  if (positionals[0] === PROBE_COMMAND)
    return console.log(JSON.stringify(probe(positionals[1] as Preset, positionals.slice(2))));

  const known = Object.keys(SECTIONS);
  const sections = positionals.includes('all')
    ? known
    : among(positionals.length > 0 ? positionals : DEFAULT_SECTIONS, known);
  const instructions = Number(values.instructions);
  if (!(instructions >= 10000)) throw new Error('--instructions must be at least 10000');
  const missing = missingTools();
  if (missing.length > 0) throw new Error(`not installed: ${missing.join(', ')}`);
  const compiler = (await run(llvmTool('clang'), ['-dumpversion'])).trim();
  const bench = new Bench({
    ...values,
    programs: values.programs?.split(','),
    targets: among(values.targets.split(','), Object.keys(machines) as MachineName[]),
    presets: among(values.presets.split(','), presetNames),
    instructions,
    compiler,
  });
  const empty = sections.find((name) => (name === 'held-out' ? bench.heldOut : bench.programs).length === 0);
  if (empty) throw new Error(`--programs names no program of the section ${empty}`);
  console.log(`${cpus()[0].model}, ${availableParallelism()} cores; Node ${process.version}; LLVM ${compiler}\n`);
  for (const name of sections) console.log(await SECTIONS[name](bench));
}

main().catch((error: Error) => {
  console.error(`bench: ${error.message}\n\n${USAGE}`);
  process.exitCode = 1;
});
