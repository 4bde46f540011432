import { findSolver, type AllocateOptions, type Preset, type Technique } from '@spillway/pipeline';

/** How to allocate, as the command line says it. */
export interface Settings {
  readonly preset: Preset;
  readonly spiller?: string;
  readonly disable?: Technique;
}

/** The campaigns run the checker themselves. Where a named solver refuses a problem, the greedy one takes it. */
export function optionsOf({ preset, spiller, disable }: Settings): AllocateOptions {
  const solvers = spiller === undefined ? undefined : [spiller, 'greedy'].flatMap((name) => findSolver(name) ?? []);
  return { preset, spiller: solvers, disable: disable ? [disable] : [], check: false };
}

export function flagsOf(settings: Settings): string {
  return Object.entries(settings)
    .flatMap(([name, value]) => (value === undefined ? [] : `--${name} ${value}`))
    .join(' ');
}
