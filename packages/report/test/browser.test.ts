import { allocate } from '@spillway/pipeline';
import { printAllocation, printSir } from '@spillway/ir';
import { randomFunction, randomTarget } from '@spillway/testing';
import { buildSync } from 'esbuild';
import { renderReport, summarizeFunction } from '../src/index.js';
import { describeInChromium } from './chromium.js';
import { acrossCall, allocatedState, parse, rv32e } from './support.js';

const summaryOf = (fn, target = rv32e) => summarizeFunction(allocatedState(fn, target));
const reportOf = (functions, options = {}) =>
  renderReport(
    functions.map((fn) => summaryOf(fn)),
    options,
  );
const selectedIn = (page, list) => page.textContent(`#${list} [aria-selected=true]`);

async function press(page, ...keys) {
  for (const key of keys) await page.keyboard.press(key);
}

describeInChromium('in Chromium', (open) => {
  const three = () => reportOf([acrossCall('light', 3), acrossCall('none', 0), acrossCall('heavy', 8)]);

  test('the page opens on why the dearest value of the dearest function was spilled', async () => {
    const page = await open(three());
    expect(await page.locator('#functions .name').allTextContents()).toEqual(['heavy', 'light', 'none']);
    expect(await page.textContent('#question')).toMatch(/^Why was %v\d spilled\?$/);
    expect(await selectedIn(page, 'reasons')).toMatch(/loop: call.*18 of 1\d.*×10/);
    expect(await selectedIn(page, 'code')).toContain('call');
    expect(await selectedIn(page, 'blocks')).toContain('loop');
    expect(await page.locator('#code .range.chosen .forced').count()).toBeGreaterThan(0);
    expect(await page.locator('#code .after.store').first().textContent()).toMatch(/^slot\d = store x\d+%v\d$/);
  });

  test('the keyboard reaches every part', async () => {
    const page = await open(three());
    const question = await page.textContent('#question');
    await press(page, 'v', 'ArrowDown');
    const second = await page.textContent('#question');
    expect(second).not.toBe(question);
    await press(page, 'ArrowRight');
    expect(await page.textContent('#question')).not.toBe(second);
    await press(page, 'ArrowLeft');
    expect(await page.textContent('#question')).toBe(second);
    await press(page, 'b', 'End');
    expect(await selectedIn(page, 'code')).toMatch(/^exit.*dominated by loop/);
    await press(page, 'c', 'Home');
    expect(await selectedIn(page, 'blocks')).toContain('entry');
    await press(page, 'n');
    expect(await selectedIn(page, 'code')).toContain('call');
    await press(page, 'f', 'End');
    expect(await page.textContent('#answer')).toBe('No value is spilled in this function.');
    await press(page, '/', 'L', 'i', 'Enter');
    expect(await page.textContent('#function-name')).toBe('light');
    await press(page, 'Tab', 'Tab', 'End');
    expect(await selectedIn(page, 'code')).toContain('return');
  });

  test('a click on a value chooses it', async () => {
    const page = await open(three());
    await page.locator('#code .before .value', { hasText: '%v7' }).first().click();
    expect(await page.textContent('#question')).toContain('%v7');
  });

  test('names are text', async () => {
    const name = '</script><img src=x onerror=alert(1)>"\'&amp; größe';
    const page = await open(reportOf([acrossCall(name, 4, name), acrossCall('__proto__', 1)], { title: name }));
    for (const id of ['title', 'function-name', 'question', 'code', 'values', 'point'])
      expect(await page.textContent(`#${id}`)).toContain(name);
    expect(await page.locator('img').count()).toBe(0);
    await press(page, 'End');
    expect(await page.textContent('#function-name')).toBe('__proto__');
  });

  test("a client's source is shown as text, with its figures, and its variables name the values", async () => {
    const fn = acrossCall('f', 8);
    const hostile = '</script><img src=x onerror=alert(1)> größe';
    const text = [
      'void f() {',
      '  load();',
      '  do {',
      `    call(); // ${hostile}`,
      '  } while (more);',
      '  store(total0);',
      '}',
    ];
    const lines = { load: 2, call: 4, branch: 5, store: 6, return: 7 };
    const source = {
      start: { file: `dir/${hostile}.c`, line: 1 },
      variables: Array.from({ length: 8 }, (_, value) => ({ name: `total${value}`, value })),
      lineOf: (instruction) => ({ file: `dir/${hostile}.c`, line: lines[fn.opcodeNames[fn.opcode[instruction]]] }),
      textOf: () => text,
    };
    const page = await open(renderReport([summarizeFunction(allocatedState(fn, rv32e), { source })]));
    expect(await page.textContent('#question')).toMatch(/^Why was total\d spilled\?$/);
    expect(await page.textContent('#answer')).toMatch(
      /^In the loop at line 5 the registers were held by total\d and total\d, but for \d+ clobbered or fixed\./,
    );
    expect(await selectedIn(page, 'source')).toBe(`4${text[3]}18`);
    const costs = await page.locator('#source .row .cost').allTextContents();
    expect(costs.map(Number)).toEqual([0, 6 * rv32e.costs.store, 0, 0, 0, 6 * rv32e.costs.load, 0]);
    expect(await page.locator('img').count()).toBe(0);
    await press(page, 's', 'ArrowDown', 'ArrowDown');
    expect(await selectedIn(page, 'code')).toContain('reload');
  });

  test('of a large module only what is in view becomes elements', async () => {
    const long = parse(`function long {\nentry:\n${'%a:gpr = load\nstore %a\n'.repeat(10_000)}return !terminator\n}`);
    const page = await open(renderReport([...Array(900).fill(summaryOf(acrossCall('f', 4))), summaryOf(long)]));
    await press(page, 'End', 'c', 'End');
    expect(await selectedIn(page, 'code')).toContain('return');
    expect(await page.locator('body *:not(script)').count()).toBeLessThan(2000);
  });

  test('random functions, an empty one, and none at all are shown without a fault', async () => {
    const summaries = Array.from({ length: 12 }, (_, seed) => {
      const target = randomTarget(seed);
      return summaryOf(randomFunction(target, seed), target);
    });
    const page = await open(renderReport([...summaries, summaryOf(parse('function empty {\nentry:\n}'))]));
    for (let rank = 0; rank <= summaries.length; rank++)
      await press(page, 'n', 'r', 'ArrowLeft', 'c', 'End', 'v', 'End', 'f', 'ArrowDown');
    expect(await page.textContent('#function-name')).toBe('empty');
    await page.setContent(renderReport([]));
    expect(await page.textContent('#function-name')).toBe('The input has no functions.');
  });

  test('the core runs, bundled with no Node module, and gives what it gives in Node', async () => {
    const contents = `
      import { parseSir, printAllocation } from '@spillway/ir';
      import { allocate } from '@spillway/pipeline';
      import { findTarget } from '@spillway/target-descriptions';
      globalThis.allocateText = (text, preset) => {
        const { target, functions: [fn] } = parseSir(text, findTarget);
        return printAllocation(fn, target, allocate(fn, target, { preset }).allocation);
      };`;
    // For a browser, esbuild refuses any import of a Node module.
    const { outputFiles } = buildSync({
      stdin: { contents, resolveDir: __dirname },
      bundle: true,
      write: false,
      platform: 'browser',
      conditions: ['@spillway/source'],
    });
    const page = await open('<!doctype html><title>core</title>');
    await page.addScriptTag({ content: outputFiles[0].text });
    const fn = acrossCall('f', 8);
    for (const preset of ['jit', 'balanced']) {
      const listing = await page.evaluate((args) => globalThis.allocateText(...args), [printSir([fn], rv32e), preset]);
      expect(listing).toContain('reload');
      expect(listing).toBe(printAllocation(fn, rv32e, allocate(fn, rv32e, { preset }).allocation));
    }
  });
});
