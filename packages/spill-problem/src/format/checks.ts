import { quote } from '../names.js';
import { type Path, refuse } from './problem-error.js';

/** The most points, variables or registers that a definition may have. */
export const SIZE_LIMIT = 10_000_000;

/** Leaves room to add up `SIZE_LIMIT` weights, and to divide by them, without overflow. */
const WEIGHT_LIMIT = 1e150;

export function checkObject(value: unknown, path: Path, keys: readonly string[]): Record<string, unknown> {
  const expected = (): string => keys.map(quote).join(', ');
  if (typeof value !== 'object' || value === null || Array.isArray(value)) {
    refuse(path, `expected an object with the keys ${expected()}, found ${quote(value)}`);
  }
  const unknown = Object.keys(value).find((key) => !keys.includes(key));
  if (unknown !== undefined) refuse(path, `unknown key ${quote(unknown)}; the keys are ${expected()}`);
  return value as Record<string, unknown>;
}

export function checkList(value: unknown, path: Path): readonly unknown[] {
  if (!Array.isArray(value)) refuse(path, `expected a list, found ${quote(value)}`);
  if (value.length > SIZE_LIMIT) refuse(path, `has ${value.length} entries; the limit is ${SIZE_LIMIT}`);
  return value;
}

export function isIndex(value: unknown, count: number): value is number {
  return typeof value === 'number' && Number.isInteger(value) && value >= 0 && value < count;
}

export function checkRegisters(value: unknown): number {
  return checkUnits(value, ['registers']);
}

export function checkUnits(value: unknown, path: Path): number {
  if (isIndex(value, SIZE_LIMIT + 1)) return value;
  refuse(path, `expected a whole number from 0 to ${SIZE_LIMIT}, found ${quote(value)}`);
}

/** Checks the names and weights of variables, intervals or vertices, one after another. */
export class Roster {
  readonly names: string[] = [];
  readonly indexOfName = new Map<string, number>();

  /** Records the name, `v3` by default for the fourth entry, and returns the weight, 1 by default. */
  add({ name = `v${this.names.length}`, weight = 1 }: { name?: unknown; weight?: unknown }, path: Path): number {
    if (typeof name !== 'string') refuse([...path, 'name'], `expected a string, found ${quote(name)}`);
    const earlier = this.indexOfName.get(name);
    if (earlier !== undefined) refuse([...path, 'name'], `${quote(name)} is already the name of entry ${earlier}`);
    this.indexOfName.set(name, this.names.push(name) - 1);
    if (typeof weight !== 'number' || !(weight > 0) || weight === Infinity) {
      refuse(
        [...path, 'weight'],
        `the weight of ${quote(name)} must be a positive, finite number, found ${quote(weight)}`,
      );
    }
    if (weight > WEIGHT_LIMIT || weight < 1 / WEIGHT_LIMIT) {
      const range = `${1 / WEIGHT_LIMIT} to ${WEIGHT_LIMIT}`;
      refuse([...path, 'weight'], `the weight of ${quote(name)} is outside ${range}; scale the weights`);
    }
    return weight;
  }
}
