import { mkdtempSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Bench } from '../bench.js';
import { section, table, type Row } from '../markdown.js';
import { runsOn } from '../programs.js';
import { serverProcessorSeconds, stopServer } from '../server.js';
import { smallFile } from '../small-files.js';
import { inTurn, range } from '../statistics.js';
import { compileFlags, llvmTool, machines, run, type MachineName } from '../toolchain/index.js';

const SMALL_FILES = 60;

interface Project {
  readonly label: string;
  readonly sources: readonly string[];
  readonly jobs: number;
}

interface Seconds {
  readonly wall: number;
  readonly processor: number;
}

/** For a shell, through make. */
const quoted = (word: string): string => `'${word.replaceAll("'", "'\\''").replaceAll('$', '$$$$')}'`;

/** Compiles every source with `compiler`. The processor time is that of make and all that it waits for. */
async function timeMake(scratch: string, { sources, jobs }: Project, compiler: readonly string[]): Promise<Seconds> {
  const folder = mkdtempSync(join(scratch, 'make-'));
  const [makefile, report] = [join(folder, 'Makefile'), join(folder, 'times')];
  const rules = sources.map((source, index) => {
    const command = [...compiler, '-c', source, '-o', join(folder, `${index}.o`)];
    return `.PHONY: file${index}\nall: file${index}\nfile${index}:\n\t${command.map(quoted).join(' ')}\n`;
  });
  writeFileSync(makefile, rules.join(''));
  await run('time', ['-f', '%e %U %S', '-o', report, 'make', '-s', `-j${jobs}`, '-f', makefile, 'all']);
  const [wall, user, system] = readFileSync(report, 'utf8').split(' ').map(Number);
  return { wall, processor: user + system };
}

async function rowsFor(bench: Bench, project: Project, target: MachineName, preset: string): Promise<Row[]> {
  const { spillway, scratch, runs, level, settings } = bench.selection;
  const flags = compileFlags(machines[target], ['-fno-pic', `-${level}`]);
  const [clang, cold, warm]: Seconds[][] = [[], [], []];
  const timeClang = async (): Promise<void> => {
    clang.push(await timeMake(scratch, project, [llvmTool('clang'), ...flags]));
  };
  const timeSpillway = async (): Promise<void> => {
    const compiler = [process.execPath, spillway, 'cc', `--spillway-preset=${preset}`, ...settings, ...flags];
    await stopServer(spillway);
    let before = 0;
    for (const times of [cold, warm]) {
      const { wall, processor } = await timeMake(scratch, project, compiler);
      const after = await serverProcessorSeconds(spillway);
      times.push({ wall, processor: processor + after - before });
      before = after;
    }
    await stopServer(spillway);
  };
  for (let index = 0; index < runs; index++) {
    bench.log(`building ${project.label} for ${target} with ${preset}, run ${index + 1}`);
    for (const time of inTurn([timeClang, timeSpillway], index)) await time();
  }
  const ratios = (ours: Seconds[], kind: keyof Seconds): string =>
    range(ours.map((seconds, index) => seconds[kind] / clang[index][kind]));
  const clangSeconds = clang.map(({ wall }) => wall);
  return Object.entries({ cold, warm }).map(([server, ours]) => [
    project.label,
    target,
    preset,
    server,
    range(clangSeconds, 1),
    ratios(ours, 'wall'),
    ratios(ours, 'processor'),
  ]);
}

export async function buildSection(bench: Bench): Promise<string> {
  const { spillway, scratch, presets, runs, level } = bench.selection;
  // Compiles the plugin, if it is not cached.
  await run(process.execPath, [spillway, 'flags']);
  const small = Array.from({ length: SMALL_FILES }, (_, number) => join(scratch, `small-${number}.c`));
  small.forEach((path, number) => writeFileSync(path, smallFile(number)));
  const rows: Row[] = [];
  for (const target of bench.timedTargets) {
    const programs = bench.programs('core').filter((source) => runsOn(source, target));
    const projects: Project[] = [
      { label: `${programs.length} programs in turn`, sources: programs.map(({ path }) => path), jobs: 1 },
      { label: `${SMALL_FILES} small files, \`make -j2\``, sources: small, jobs: 2 },
    ];
    for (const project of projects.filter(({ sources }) => sources.length > 0)) {
      for (const preset of presets) rows.push(...(await rowsFor(bench, project, target, preset)));
    }
  }
  const method =
    `The time of \`spillway cc -${level} -c\` as a ratio to plain clang's: the range of ${runs} runs, with the two taking ` +
    'turns. A cold build starts with the plugin cached and no server; a warm one follows it on the same server. ' +
    "Processor time includes the server's.";
  const header = ['Build', 'Target', 'Preset', 'Server', 'clang (s)', 'Wall time', 'Processor time'];
  return section('Build time', method, table(header, rows));
}
