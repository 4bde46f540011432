import { loadSolvers, presetNames } from '@spillway/pipeline';
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { withDeadline } from '../src/campaign.js';
import { functionCase } from '../src/functions.js';
import { loadReaders, readerCase } from '../src/readers.js';
import { replay } from '../src/replay.js';

const SLOW = 120_000;
const seeds = (count: number) => Array.from({ length: count }, (_, seed) => seed);
const failures = (outcomes: unknown[]) => outcomes.filter((outcome) => typeof outcome !== 'string');

beforeAll(loadSolvers);

test('random functions keep their meaning', () => {
  expect(failures(seeds(200).map((seed) => functionCase(seed, { presets: presetNames })))).toEqual([]);
});

test(
  'mutated files are refused with a place, or work',
  async () => {
    const readers = await loadReaders(join(__dirname, '../../..'));
    for (const reader of readers) for (const sample of reader.samples) reader.use(sample);
    const outcomes = seeds(100).map((seed) => readerCase(seed, readers));
    expect(failures(outcomes)).toEqual([]);
    expect(outcomes).toEqual(expect.arrayContaining(readers.map(({ ending }) => `${ending} refused`)));
  },
  SLOW,
);

test('a hang becomes an error', () => {
  expect(() =>
    withDeadline(0.01, () => {
      for (;;);
    }),
  ).toThrow('timed out');
});

const folder = join(__dirname, 'regressions');
const regressions = readdirSync(folder).filter((name) => name.endsWith('.sir'));

test.each(regressions)('%s is allocated correctly', (name) => {
  const path = join(folder, name);
  const header = readFileSync(path, 'utf8').split('\n')[0];
  const failedWith = Object.fromEntries(
    [...header.matchAll(/--(\w+) (\S+)/g)].map(([, option, value]) => [option, value]),
  );
  const listings: string[] = [];
  for (const preset of presetNames) replay(path, { ...failedWith, preset }, (listing) => listings.push(listing));
  expect(listings).toHaveLength(presetNames.length);
});
