/** Random functions through the allocator, held to the checker and the interpreter. */
import type { Allocation, MachineFunction } from '@spillway/ir';
import { allocate, solverNames, techniques, type Preset } from '@spillway/pipeline';
import { builtinTargets } from '@spillway/target-descriptions';
import { checkConformance, ConformanceError, randomTarget } from '@spillway/testing';
import { Random } from '@spillway/testing/internal';
import { describeFault, withDeadline, type Outcome } from './campaign.js';
import { flagsOf, optionsOf, type Settings } from './settings.js';

const PURPOSE = 5;
const SECONDS_FOR_A_FUNCTION = 20;

export const FEATURES = ['widths', 'groups', 'large-banks', 'runtime'] as const;
type Feature = (typeof FEATURES)[number];

export interface FunctionOptions {
  readonly presets: readonly Preset[];
  /** By default most cases take the preset's own spiller, and the others one of the named ones. */
  readonly spiller?: string;
  readonly size?: number;
  /** Each of these is in a share of the cases. */
  readonly features?: readonly Feature[];
}

export function functionCase(seed: number, { presets, size, spiller, features = FEATURES }: FunctionOptions): Outcome {
  const random = new Random(seed, PURPOSE);
  const sometimes = <Item>(probability: number, items: readonly Item[]): Item | undefined =>
    random.chance(probability) ? random.pick(items) : undefined;
  const builtin = sometimes(0.15, builtinTargets);
  const has = (feature: Feature, share: number): boolean => random.chance(share) && features.includes(feature);
  const [widths, groups, largeBanks] = [has('widths', 0.4), has('groups', 0.4), has('large-banks', 0.2)];
  const target = builtin ?? randomTarget(seed, { widths, largeBanks });
  const settings: Settings = {
    preset: random.pick(presets),
    disable: sometimes(0.1, techniques),
    spiller: spiller ?? sometimes(0.25, solverNames),
  };
  let refused = false;
  const allocator = (fn: MachineFunction): Allocation => {
    const { allocation, stats } = withDeadline(SECONDS_FOR_A_FUNCTION, () => allocate(fn, target, optionsOf(settings)));
    refused = settings.spiller !== undefined && stats.algorithm !== settings.spiller;
    return allocation;
  };
  try {
    checkConformance(target, allocator, {
      seed,
      cases: 1,
      size,
      groups,
      memorySizes: true,
      runtime: has('runtime', 0.4),
    });
    return refused ? 'passed by greedy after the named spiller refused' : 'passed';
  } catch (error) {
    if (!(error instanceof ConformanceError)) throw error;
    const files: Record<string, string> = { '.sir': `# Failed with ${flagsOf(settings)}\n${error.sir}` };
    if (!builtin) files['.target.json'] = `${JSON.stringify(target)}\n`;
    return { message: `${flagsOf(settings)}: ${describeFault(error.cause)}`, files };
  }
}
