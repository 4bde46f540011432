/**
 * Every pass minimises prices times frequencies. For size they are given other inputs: prices in bytes, and frequencies
 * so flat that they only break ties.
 */
import { floats } from '@spillway/arrays';
import { encodingOf, type Costs, type Encoding, type MachineFunction, type Target } from '@spillway/ir';
import type { ControlFlow } from '@spillway/liveness';

/** A block that runs a thousand times for each call weighs about a fifth more. */
const FLATTENING = 0.025;
/** A constant made again beats a spill of as many bytes, which also needs a slot and splits a range of its own. */
const CONSTANT_DISCOUNT = 3 / 4;

const targetsForSize = new WeakMap<Encoding, WeakMap<Target, Target>>();

/** Stores and reloads mostly get their short form, if they have one. */
function costsInBytes({ sizes, shortForms }: Encoding): Costs {
  const saved = Math.max(0, ...shortForms.map(({ saves, transfers }) => (transfers ? saves * 0.75 : 0)));
  return {
    load: sizes.load - saved,
    store: sizes.store - saved,
    move: sizes.move,
    rematerialize: sizes.rematerialize * CONSTANT_DISCOUNT,
  };
}

export function targetForSize(fn: MachineFunction, target: Target): Target {
  const encoding = encodingOf(fn, target);
  const known = targetsForSize.get(encoding) ?? new WeakMap<Target, Target>();
  const priced = known.get(target) ?? { ...target, costs: costsInBytes(encoding) };
  targetsForSize.set(encoding, known.set(target, priced));
  return priced;
}

export function flowForSize({ tree, loops, frequency, edgeFrequency }: ControlFlow): ControlFlow {
  const flatten = (counts: Float64Array): Float64Array => {
    const flat = floats(counts.length);
    for (let at = 0; at < flat.length; at++) flat[at] = counts[at] ** FLATTENING;
    return flat;
  };
  return { tree, loops, frequency: flatten(frequency), edgeFrequency: flatten(edgeFrequency) };
}
