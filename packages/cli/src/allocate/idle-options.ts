import type { NamedOptions } from '@spillway/pipeline';

/** The options that are given but do nothing with this preset or these spillers. `prefix` begins an option's name. */
export function idleOptionNotices(options: NamedOptions, prefix: string): string[] {
  const { preset = 'balanced', effort, seconds, bound } = options;
  const given = [options.spiller ?? []].flat();
  const solvers = given.length === 0 && preset === 'aggressive' ? ['auto'] : given;
  const choice = given.length > 0 ? given.join(', ') : `the preset ${preset}`;
  const notices: string[] = [];
  if (seconds !== undefined && !solvers.some(runsIntegerProgram))
    notices.push(
      `${prefix}seconds has no effect with ${choice}: it limits the integer program of aggressive, auto and ilp`,
    );
  // The pass `bound` has a budget too, where spill code is placed.
  if (effort !== undefined && !solvers.some(searches) && !(bound && preset !== 'jit'))
    notices.push(`${prefix}effort has no effect with ${choice}: it scales the budget of the solvers that search`);
  return notices;
}

function runsIntegerProgram(solver: string): boolean {
  return solver === 'auto' || solver === 'ilp';
}

/** Whether the solver has a budget of work, which it may use up on a small function. */
function searches(solver: string): boolean {
  return runsIntegerProgram(solver) || solver.endsWith('-registers-dp');
}
