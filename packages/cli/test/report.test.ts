import { ballast, crowded, EXAMPLE, SUCCESS, useCommand } from './command.js';

const spillway = useCommand();
const functionsIn = (page) => JSON.parse(/id="index">(.*?)<\/script>/.exec(page)[1]).functions;

test('--report ranks the functions, bounds their cost, and leaves the code as it is', async () => {
  const result = await spillway.run(['allocate', EXAMPLE, '--report', 'a.html']);
  expect(result).toEqual(await spillway.run(['allocate', EXAMPLE]));
  const functions = functionsIn(spillway.read('a.html'));
  const costs = functions.map(({ cost }) => cost);
  expect(costs).toEqual(costs.toSorted((a, b) => b - a));
  expect(functions).toHaveLength(4);
  expect(functions[0].lowerBound).toBeGreaterThan(0);
  expect(spillway.read('a.html')).toContain('@read_sample');
});

test('--function narrows it, and - is standard output', async () => {
  const { stdout } = await spillway.run(['allocate', EXAMPLE, '--report', '-', '--function', 'clamp']);
  expect(stdout).toMatch(/^<!doctype html>.*<\/html>\n$/s);
  expect(functionsIn(stdout).map(({ name }) => name)).toEqual(['clamp']);
});

test('worker threads give the same page', async () => {
  const functions = Array.from({ length: 12 }, (_, index) => crowded(`f${index}`, 14 + index));
  spillway.write('a.sir', `sir 1\ntarget rv32e\n${functions.join('')}${ballast().join('')}`);
  for (const jobs of ['1', '2']) {
    const args = ['allocate', 'a.sir', '--preset', 'aggressive', '--jobs', jobs, '--report', `${jobs}.html`];
    expect(await spillway.run(args)).toMatchObject(SUCCESS);
  }
  expect(spillway.read('2.html')).toBe(spillway.read('1.html'));
});
