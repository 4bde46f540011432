import { techniques, type Preset } from '@spillway/pipeline';
import type { Bench } from '../bench.js';
import { compare, formatRatio, largestLosses, meanRatio, ratio, worstRatio, type Comparison } from '../comparison.js';
import { section, table, type Row } from '../markdown.js';
import { programSet, type Source } from '../programs.js';
import { FIGURES, type MachineName } from '../toolchain/index.js';

/** The programs on one target with one preset. */
interface Group {
  readonly preset: Preset;
  readonly target: MachineName;
  readonly comparisons: readonly Comparison[];
}

const capitalised = (word: string): string => word[0].toUpperCase() + word.slice(1);

async function groupsOf(bench: Bench, programs: readonly Source[]): Promise<Group[]> {
  const groups: Group[] = [];
  for (const preset of bench.selection.presets) {
    const all = await compare(bench, programs, [`--spillway-preset=${preset}`]);
    for (const target of bench.targets) {
      const comparisons = all.filter((each) => each.target === target);
      if (comparisons.length > 0) groups.push({ preset, target, comparisons });
    }
  }
  return groups;
}

function summary(groups: readonly Group[]): string {
  const rows = groups.map(({ preset, target, comparisons }) => [
    preset,
    target,
    ...FIGURES.map((figure) => meanRatio(comparisons, figure)),
    ...FIGURES.map((figure) => worstRatio(comparisons, figure)),
  ]);
  return table(['Preset', 'Target', ...FIGURES.map(capitalised), ...FIGURES.map((name) => `Worst in ${name}`)], rows);
}

/** If they are a proper part of the programs. */
function coreSummary(groups: readonly Group[], programs: readonly Source[]): string[] {
  const core = new Set(programSet('core').map(({ path }) => path));
  if (programs.length === core.size || programs.filter(({ path }) => core.has(path)).length < core.size) return [];
  const ofCore = ({ source }: Comparison): boolean => core.has(source.path);
  const narrowed = groups.map((group) => ({ ...group, comparisons: group.comparisons.filter(ofCore) }));
  return ['The core programs alone:\n', summary(narrowed)];
}

function byProgram({ selection: { by } }: Bench, groups: readonly Group[], programs: readonly Source[]): string[] {
  const rows = groups.map(({ preset, target, comparisons }) => {
    const own = programs.map((program) => comparisons.find(({ source }) => source === program));
    return [preset, target, ...own.map((each) => (each ? formatRatio(ratio(each, by), 2) : '–'))];
  });
  return [`${capitalised(by)} by program:\n`, table(['Preset', 'Target', ...programs.map(({ name }) => name)], rows)];
}

function losses({ selection: { by, worst } }: Bench, groups: readonly Group[]): string[] {
  if (worst === 0) return [];
  const rows: Row[] = [];
  for (const { preset, target, comparisons } of groups) {
    for (const comparison of comparisons) {
      for (const { name, greedy, ours } of largestLosses(comparison, by, worst)) {
        const share = `${((100 * (ours - greedy)) / Math.max(comparison.greedy[by], 1)).toFixed(1)}%`;
        rows.push([preset, target, comparison.source.name, greedy, `+${ours - greedy}`, share, name]);
      }
    }
  }
  const header = ['Preset', 'Target', 'Program', 'greedy', 'Loss', 'Of the program', 'Function'];
  return [`The functions that lose most ${by}:\n`, table(header, rows)];
}

export async function qualitySection(bench: Bench): Promise<string> {
  const programs = bench.programs('tuning');
  const groups = await groupsOf(bench, programs);
  return section(
    'Code quality',
    `Ratios to greedy at \`-${bench.selection.level}\`: the geometric mean, and the worst program. Lower is better.`,
    summary(groups),
    ...coreSummary(groups, programs),
    ...byProgram(bench, groups, programs),
    ...losses(bench, groups),
  );
}

/** Gives no detail, so that there is nothing to tune to. */
export async function heldOutSection(bench: Bench): Promise<string> {
  const method = `Ratios to greedy at \`-${bench.selection.level}\` on the programs that nothing is tuned to.`;
  return section('Held-out programs', method, summary(await groupsOf(bench, bench.programs('held-out'))));
}

export async function techniquesSection(bench: Bench): Promise<string> {
  const rows: Row[] = [];
  for (const technique of [undefined, ...techniques]) {
    const options = ['--spillway-preset=balanced', ...(technique ? [`--spillway-disable=${technique}`] : [])];
    const all = await compare(bench, bench.programs('tuning'), options);
    const cells = bench.targets.map((target) => {
      const comparisons = all.filter((each) => each.target === target);
      return FIGURES.map((figure) => meanRatio(comparisons, figure)).join(' / ');
    });
    rows.push([technique ?? '(nothing)', ...cells]);
  }
  const method =
    `\`balanced\` at \`-${bench.selection.level}\` with one technique turned off by \`--spillway-disable\`: ` +
    `${FIGURES.join(' / ')}, as ratios to greedy.`;
  return section('What each technique contributes', method, table(['Without', ...bench.targets], rows));
}
