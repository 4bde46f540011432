import fc from 'fast-check';
import { defineProblem, type SpillProblem, type SpillSolution, type SpillSolver } from '../src/index.js';

interface Shape {
  tree?: boolean;
  holes?: boolean;
  weights?: 'equal' | 'whole' | 'wide';
  incremental?: boolean;
  /** The widths to draw from. */
  widths?: number[];
  points?: number;
  variables?: number;
}

/** Seeded draws for generators that build a whole structure from one number. */
export function randomFrom(seed: number) {
  return (below: number) => {
    seed = (seed + 0x9e3779b9) | 0;
    let mixed = Math.imul(seed ^ (seed >>> 16), 0x85ebca6b);
    mixed = Math.imul(mixed ^ (mixed >>> 13), 0xc2b2ae35);
    return ((mixed ^ (mixed >>> 16)) >>> 0) % below;
  };
}

export const range = (length: number) => Array.from({ length }, (_, index) => index);

export function randomProblem(seed: number, shape: Shape): SpillProblem {
  const { tree = false, holes = false, weights = 'whole', incremental = false, points = 12, variables = 11 } = shape;
  const random = randomFrom(seed);
  const parents = range(1 + random(points)).map((point) =>
    point === 0 ? null : tree && random(Math.ceil(points / 8)) === 0 ? random(point) : point - 1,
  );
  const problem = defineProblem({
    registers: 0,
    parents,
    variables: range(Math.max(random(variables + 1), random(variables + 1))).map(() => {
      const live = [Math.min(random(parents.length), random(parents.length))];
      parents.forEach((parent, point) => live.includes(parent!) && random(points) > 1 && live.push(point));
      const weight =
        weights === 'equal' ? 2 : weights === 'whole' ? 1 + random(20) : (1 + random(99) / 7) * 10 ** (random(14) - 5);
      return { weight, live, chads: live.filter(() => holes && random(Math.ceil(variables / 2)) === 0) };
    }),
  });
  if (shape.widths) return withWidths(problem, shape.widths, random);
  const occupied = problem.occupied.map(() => (seed & 1 && random(3) === 0 ? random(3) : 0));
  const maxlive = Math.max(...pressures({ ...problem, occupied }, []));
  const least = Math.max(...pressures({ ...problem, occupied }, range(problem.weights.length)));
  const registers = incremental
    ? maxlive - 1
    : least - (random(12) === 0 ? 1 : 0) + random(Math.max(1, maxlive - least));
  return { ...problem, occupied, registers: Math.max(0, registers) };
}

/** Widths, and a register file in which some units are taken at each point. */
function withWidths(plain: SpillProblem, choices: number[], random: (below: number) => number): SpillProblem {
  const problem = { ...plain, widths: Uint8Array.from(plain.weights, () => choices[random(choices.length)]) };
  const least = Math.max(...pressures(problem, range(problem.weights.length)));
  const registers = least + 1 + random(Math.max(1, Math.max(...pressures(problem, [])) - least + 2));
  const taken = Array.from(plain.parents, () => range(random(3)).map(() => random(registers)));
  const [occupied, two, four] = [1, 2, 4].map((width) =>
    Int32Array.from(taken, (units) => unitsLost(registers, units, width)),
  );
  const occupiedFor = [undefined, { 2: two }, { 4: four }, { 2: two, 4: four }, { 2: two, 4: four }][random(5)];
  return { ...problem, registers, occupied, occupiedFor };
}

/** The units of a register file that are in no aligned block without a taken one. */
export function unitsLost(registers: number, taken: readonly number[], width: number) {
  const blocks = range(Math.floor(registers / width));
  return registers - width * blocks.filter((block) => !taken.some((unit) => Math.floor(unit / width) === block)).length;
}

export function livePoints({ runStart, runFrom, runTo }: SpillProblem, variable: number) {
  const points: number[] = [];
  for (let run = runStart[variable]; run < runStart[variable + 1]; run++) {
    for (let point = runFrom[run]; point < runTo[run]; point++) points.push(point);
  }
  return points;
}

/** Point by point, sharing no code with the solvers. */
export function pressures(problem: SpillProblem, spilled: readonly number[]) {
  const { occupied, occupiedFor, widths } = problem;
  if (!occupiedFor) return pressuresFor(problem, spilled, 1, occupied);
  const levels = [1, 2, 4].filter((level) => level === 1 || (occupiedFor[level] && widths?.some((w) => w >= level)));
  const each = levels.map((level) => pressuresFor(problem, spilled, level, occupiedFor[level] ?? occupied));
  return each[0].map((_, point) => Math.max(...each.map((pressure) => pressure[point])));
}

function pressuresFor(problem: SpillProblem, spilled: readonly number[], narrowest: number, occupied: Int32Array) {
  const pressure = [...occupied];
  for (const variable of problem.weights.keys()) {
    const width = problem.widths?.[variable] ?? 1;
    if (width < narrowest) continue;
    const chads = problem.chads.subarray(problem.chadStart[variable], problem.chadStart[variable + 1]);
    for (const point of spilled.includes(variable) ? chads : livePoints(problem, variable)) pressure[point] += width;
  }
  return pressure;
}

export const fits = (problem: SpillProblem, spilled: readonly number[]) =>
  pressures(problem, spilled).every((pressure) => pressure <= problem.registers);

export const costOf = (problem: SpillProblem, spilled: readonly number[]) =>
  spilled.reduce((sum, variable) => sum + problem.weights[variable], 0);

export function subsetsOf(count: number) {
  return range(2 ** count).map((bits) => range(count).filter((index) => (bits >> index) & 1));
}

export function optimumByEnumeration(problem: SpillProblem) {
  let best = Infinity;
  for (const spilled of subsetsOf(problem.weights.length)) {
    if (costOf(problem, spilled) < best && fits(problem, spilled)) best = costOf(problem, spilled);
  }
  return best;
}

/** Holds every claim of a solution to the true optimum. */
export function expectHonest(problem: SpillProblem, solution: SpillSolution, optimum: number) {
  expect(solution.status === 'infeasible').toBe(optimum === Infinity);
  if (optimum === Infinity) {
    expect(pressures(problem, range(problem.weights.length))[solution.overfullPoint!]).toBeGreaterThan(
      problem.registers,
    );
    return;
  }
  expect(solution.spilled).toEqual([...new Set(solution.spilled)].sort((a, b) => a - b));
  expect(fits(problem, solution.spilled)).toBe(true);
  expect(solution.cost).toBe(costOf(problem, solution.spilled));
  expect(solution.lowerBound).toBeLessThanOrEqual(optimum * (1 + 1e-9));
  expect(solution.lowerBound === solution.cost).toBe(solution.status === 'optimal');
}

export function forSeeds(runs: number, check: (seed: number) => void) {
  fc.assert(fc.property(fc.noBias(fc.nat()), check), { seed: 2007, numRuns: runs, endOnFailure: true });
}

export function expectEqualToEnumeration(solver: SpillSolver, shape: Shape, runs = 150) {
  forSeeds(runs, (seed) => {
    const problem = randomProblem(seed, shape);
    const optimum = optimumByEnumeration(problem);
    for (const presolve of [true, false]) {
      const solution = solver.solve(problem, { presolve });
      expectHonest(problem, solution, optimum);
      expect(solution.status).not.toBe('feasible');
      expect(solution.algorithm).toBe(solver.name);
    }
  });
}

export function expectSoundHeuristic(solver: SpillSolver, shape: Shape, runs = 150) {
  forSeeds(runs, (seed) => {
    const problem = randomProblem(seed, shape);
    const solution = solver.solve(problem);
    expectHonest(problem, solution, optimumByEnumeration(problem));
    const needless = solution.spilled.filter((variable) =>
      fits(
        problem,
        solution.spilled.filter((other) => other !== variable),
      ),
    );
    expect(needless).toEqual([]);
  });
}

export const refusal = (reason: string, text: string) =>
  expect.objectContaining({ name: 'SolverRefusal', reason, message: expect.stringContaining(text) });
