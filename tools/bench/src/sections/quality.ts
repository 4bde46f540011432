import { techniques } from '@spillway/pipeline';
import { mapInParallel, type Bench } from '../bench.js';
import { section, table, type Row } from '../markdown.js';
import { geometricMean } from '../statistics.js';
import type { Counts, MachineName } from '../toolchain/index.js';

type Ratios = Counts & { readonly program: string };

function ratiosToGreedy(
  bench: Bench,
  programs: readonly string[],
  target: MachineName,
  options: string[],
): Promise<Ratios[]> {
  return mapInParallel(programs, async (name) => {
    const program = await bench.program(name, target);
    const greedy = await bench.greedy(program);
    const ours = await bench.spillway(program, options);
    const ratio = (figure: keyof Counts): number => ours[figure] / greedy[figure];
    return { program: name, accesses: ratio('accesses'), instructions: ratio('instructions'), bytes: ratio('bytes') };
  });
}

function mean(ratios: readonly Ratios[], figure: keyof Counts): string {
  return geometricMean(ratios.map((each) => each[figure])).toFixed(3);
}

async function qualityTables(bench: Bench, programs: readonly string[]): Promise<string[]> {
  const means: Row[] = [];
  const details: Row[] = [];
  for (const preset of bench.selection.presets) {
    for (const target of bench.selection.targets) {
      const ratios = await ratiosToGreedy(bench, programs, target, ['--preset', preset]);
      const worst = ratios.reduce((a, b) => (b.accesses > a.accesses ? b : a));
      const figures = (['accesses', 'instructions', 'bytes'] as const).map((figure) => mean(ratios, figure));
      means.push([preset, target, ...figures, `${worst.accesses.toFixed(3)} (${worst.program})`]);
      details.push([preset, target, ...ratios.map(({ accesses }) => accesses.toFixed(2))]);
    }
  }
  return [
    table(['Preset', 'Target', 'Accesses', 'Instructions', 'Code size', 'Worst in accesses'], means),
    'Accesses by program:\n',
    table(['Preset', 'Target', ...programs], details),
  ];
}

export async function qualitySection(bench: Bench): Promise<string> {
  const method =
    "Executed loads and stores (accesses), executed instructions and code size of each program's own functions, counted " +
    'under qemu-user, as geometric means of the ratios to greedy. Lower is better.';
  return section('Code quality', method, ...(await qualityTables(bench, bench.programs)));
}

export async function heldOutSection(bench: Bench): Promise<string> {
  const method = 'The same counts for the programs of tools/bench/held-out.';
  return section('Held-out programs', method, ...(await qualityTables(bench, bench.heldOut)));
}

export async function techniquesSection(bench: Bench): Promise<string> {
  const { targets } = bench.selection;
  const rows: Row[] = [];
  for (const technique of [undefined, ...techniques]) {
    const options = ['--preset', 'balanced', ...(technique ? ['--disable', technique] : [])];
    const row = [technique ?? '(nothing)'];
    for (const target of targets) {
      const ratios = await ratiosToGreedy(bench, bench.programs, target, options);
      row.push(`${mean(ratios, 'accesses')} / ${mean(ratios, 'instructions')}`);
    }
    rows.push(row);
  }
  const method =
    '`balanced` with one technique turned off by `--disable`: accesses / instructions, as ratios to greedy.';
  return section('What each technique contributes', method, table(['Without', ...targets], rows));
}
