import { parseSir } from '@spillway/ir';
import {
  describeState,
  initialState,
  passesFor,
  resolveOptions,
  runPass,
  type AllocationState,
  type Preset,
} from '@spillway/pipeline';
import { renderReport, summarizeFunction } from '@spillway/report';
import { findTarget } from '@spillway/target-descriptions';
import type { Step, Task } from './messages.js';

const EXPLANATIONS: Record<string, string | undefined> = {
  validate: 'The function as it was read. Its operands can all be satisfied on this target.',
  ssa: 'Each value now has one definition, and phis join the versions.',
  liveness: 'The values that are live into and out of each block.',
  split: "Each value's gaps between references, by their points. A spiller keeps a gap in a register, or drops it.",
  spill: 'The gaps in parentheses are dropped, so that the pressure fits everywhere.',
  bound: 'A lower bound says how much a better choice of spills could gain.',
  slots: 'Spilled values get stack slots, and share them where their lives do not meet.',
  color: 'One scan of the dominator tree assigns the registers. Inserted code is marked +.',
  check: 'The checker has proved that every use reads the value that it read before.',
};

function describeCost({ fn, spills }: AllocationState): string[] {
  if (!spills) return [];
  const { spillCost, lowerBound, model, algorithm, status, placedCost, placedLowerBound } = spills;
  const short = (cost: number): number => Number(cost.toPrecision(4));
  const lines = [
    `# ${fn.name}: cost ${short(spillCost)} by ${algorithm}, at least ${short(lowerBound)}; ${status} in the ${model} model`,
  ];
  if (placedCost !== undefined && placedLowerBound !== undefined)
    lines.push(`# as placed: cost ${short(placedCost)}, at least ${short(placedLowerBound)}`);
  return lines;
}

export async function* stepsOfFunctions(
  { text, preset, solver }: Task,
  loadHighs: () => Promise<void>,
): AsyncGenerator<Step> {
  const { target, functions } = parseSir(text, findTarget, 'input');
  if (['ilp', 'auto'].includes(solver) || preset === 'aggressive') await loadHighs();
  const options = await resolveOptions({ preset: preset as Preset, spiller: solver || undefined, bound: true });
  let states = functions.map((fn) => initialState(fn, target));
  for (const pass of passesFor(options)) {
    states = states.map((state) => runPass(pass, state));
    const listings = states.map((state) => [...describeCost(state), describeState(state)].join('\n'));
    yield { name: pass.name, explanation: EXPLANATIONS[pass.name] ?? '', text: listings.join('\n') };
  }
  const summaries = states.map((state) => summarizeFunction(state));
  const report = renderReport(summaries, { title: target.name, subtitle: `preset ${preset}` });
  yield { name: 'report', explanation: 'The code before and after, and why each value was spilled.', report };
}
