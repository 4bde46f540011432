/** Damages a text in the ways that editors, disks and people do, and in some that only a fuzzer would. */
import { Random } from '@spillway/testing/internal';

const PURPOSE = 4;
const ODD_TOKENS = [
  ...['', '0', '-1', '1.5', '33', '4294967296', '1e999', 'NaN', 'null', 'true', '[]', '{}', '""', '__proto__'],
  ...['constructor', 'größe', '\0', '\uFEFF', '\ud800', '\r', '\t', '\n', ...'"\'\\%$:,=()[]{}<>#&*!-|'],
];
const TOKEN = /[\w.]+|[^\w\s]/g;

function mutateLines(text: string, random: Random): string {
  const lines = text.split('\n');
  const removed = lines.splice(random.below(lines.length), random.pick([1, 1, 1, 5]));
  const way = random.pick(['drop', 'move', 'repeat']);
  if (way !== 'drop') lines.splice(random.below(lines.length + 1), 0, ...removed, ...(way === 'repeat' ? removed : []));
  return lines.join('\n');
}

function mutateToken(text: string, random: Random): string {
  const tokens = [...text.matchAll(TOKEN)];
  if (tokens.length === 0) return text;
  const { 0: old, index } = random.pick(tokens);
  // A token of the same sort, from the same file, gets past the syntax more often than any other.
  const sort = (token: string): string => token[0].replace(/\d/, '0').replace(/[a-z]/, 'a').replace(/[A-Z]/, 'A');
  const similar = random.pick(tokens.filter(([token]) => sort(token) === sort(old)))[0];
  const replacement = random.chance(0.02)
    ? old.repeat(20_000)
    : random.pick([similar, similar, random.pick(ODD_TOKENS)]);
  return text.slice(0, index) + replacement + text.slice(index + old.length);
}

function mutateCharacters(text: string, random: Random): string {
  const at = random.below(text.length);
  if (random.chance(0.2)) return text.slice(0, at);
  return text.slice(0, at) + random.pick(ODD_TOKENS) + text.slice(at + random.pick([0, 1, 10]));
}

export function mutate(text: string, seed: number): string {
  const random = new Random(seed, PURPOSE);
  for (let left = random.pick([1, 1, 1, 2, 4]); left > 0; left--) {
    text = random.pick([mutateLines, mutateToken, mutateToken, mutateToken, mutateCharacters])(text, random);
  }
  return text;
}
