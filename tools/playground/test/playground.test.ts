import { parseSir, printAllocation } from '@spillway/ir';
import { allocate } from '@spillway/pipeline';
import { evaluate, parseProblem } from '@spillway/spill-problem';
import { builtinTargets, findTarget } from '@spillway/target-descriptions';
import { execFileSync, spawnSync } from 'node:child_process';
import { readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { describeInChromium } from '../../../packages/report/test/chromium.js';
import { EXAMPLES } from '../page/examples.js';
import { retarget } from '../page/retarget.js';

const settled = (page) => page.waitForSelector('#result[aria-busy=false]');

async function pick(page, id, label) {
  await page.selectOption(`#${id}`, { label });
  await settled(page);
}

function cheapestByTrial(problem) {
  const variables = [...problem.weights.keys()];
  const trials = Array.from({ length: 2 ** variables.length }, (_, set) =>
    evaluate(
      problem,
      variables.filter((own) => set & (1 << own)),
    ),
  );
  return Math.min(...trials.filter(({ fits }) => fits).map(({ cost }) => cost));
}

test("the page's sources pass the type check", () => {
  const tsc = require.resolve('typescript/bin/tsc');
  expect(
    spawnSync(process.execPath, [tsc, '--project', join(__dirname, '../page')], { encoding: 'utf8' }),
  ).toMatchObject({ status: 0, stdout: '' });
});

test('the functions among the examples suit every target', () => {
  for (const { text } of EXAMPLES.filter((own) => own.text.startsWith('sir')))
    for (const target of builtinTargets) expect(parseSir(retarget(text, target), findTarget).functions).toHaveLength(1);
});

describeInChromium('the playground', (open) => {
  let html = '';
  beforeAll(() => {
    const file = join(__dirname, `../dist/test-${process.pid}.html`);
    execFileSync(process.execPath, [join(__dirname, '../build.js'), file]);
    html = readFileSync(file, 'utf8');
    rmSync(file);
  });

  test('steps through the passes to what Node gives, and shows the report', async () => {
    const page = await open(html);
    await settled(page);
    expect(await page.frameLocator('iframe').locator('#question').textContent()).toMatch(/^Why was %tap\d+ spilled/);
    await page.click('#steps >> text=ssa');
    expect(await page.textContent('#view')).toContain('= phi');
    await page.click('#next');
    expect(await page.textContent('#view')).toContain('in: %');
    await page.click('#steps >> text=color');
    for (const [name, preset] of [
      ['rv32e', 'jit'],
      ['i386', 'balanced'],
    ]) {
      await pick(page, 'target', name);
      await pick(page, 'preset', preset);
      const {
        target,
        functions: [fn],
      } = parseSir(retarget(EXAMPLES[0].text, findTarget(name)), findTarget);
      expect(await page.textContent('#view')).toContain(
        printAllocation(fn, target, allocate(fn, target, { preset }).allocation),
      );
    }
    await pick(page, 'preset', 'aggressive');
    expect(await page.textContent('#error')).toBe('');

    await page.fill('#editor', 'sir 1\ntarget rv32e\nfunction f {\nentry:\n  %a:nothing = load\n}');
    await settled(page);
    expect(await page.textContent('#error')).toMatch(/^input:5:\d+: .*nothing/);
    await page.fill('#editor', 'sir 1\ntarget rv32e\nfunction "<img src=x>" {\nentry:\n  %a:gpr = load\n}');
    await settled(page);
    expect([await page.textContent('#error'), await page.locator('img').count()]).toEqual(['', 0]);
    expect(await page.textContent('#view')).toContain('<img src=x>');
  });

  test("solves each theorem's example, and says why a solver refuses", async () => {
    const page = await open(html);
    for (const { title, text } of EXAMPLES.filter((own) => own.title.startsWith('Theorem'))) {
      await pick(page, 'example', title);
      const problem = parseProblem(text);
      const cost = problem.weights.length <= 12 ? `${cheapestByTrial(problem)},` : '';
      expect(`${title} ${await page.textContent('#error')}${await page.textContent('#explanation')}`).toContain(
        `optimal, cost ${cost}`,
      );
      expect(await page.locator('td.lane.dropped').count()).toBeGreaterThan(0);
      expect(await page.locator('td:nth-child(3).over').count()).toBe(0);
    }
    await pick(page, 'solver', 'furthest-first');
    expect(await page.textContent('#error')).toContain('furthest-first');
    expect(await page.locator('#steps button').allTextContents()).toEqual(['problem', 'presolve']);
  });
});
