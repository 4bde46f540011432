import type { Allocation, MachineFunction } from '@spillway/ir';
import type { TargetTable } from '@spillway/target-descriptions';
import { lower } from '../lower/lower.js';
import { chooseTarget, type TargetChoice } from './choose-target.js';
import { listFunction } from './list-function.js';
import { writeReply } from './reply.js';
import { readRequest } from './request.js';
import { readSource, type PluginSource } from './source.js';

export interface PluginFunction {
  readonly fn: MachineFunction;
  /** The chosen description, with the classes and the convention that LLVM states for this function. */
  readonly target: TargetTable;
  /** What the user should be told. */
  readonly notices: readonly string[];
  /** Only there if the plugin was asked for a report or for remarks. */
  readonly source?: PluginSource;
  /** The commands that make the plugin carry out the allocation. */
  write(allocation: Allocation): Uint8Array;
}

/**
 * Reads a function as Spillway's LLVM plugin of the same version sends it. `body` must start at a multiple of 4 bytes.
 * Throws an `InputError` if the function is refused.
 */
export function readPluginFunction(body: Uint8Array, choice: TargetChoice): PluginFunction {
  const request = readRequest(body);
  const listing = listFunction(request, chooseTarget(request, choice));
  const lowered = lower(listing);
  return {
    fn: lowered.fn,
    target: listing.target,
    notices: [...listing.leftToLlvm].map((feature) => `${feature} are left to LLVM's allocator`),
    source: request.rest.isAtEnd ? undefined : readSource(request.rest, lowered),
    write: (allocation) => writeReply(lowered, allocation),
  };
}
