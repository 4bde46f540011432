import { checkAllocation } from '@spillway/checker';
import type { Allocation, MachineFunction } from '@spillway/ir';
import type { TargetTable } from '@spillway/target-descriptions';
import { lower, type Lowered } from '../lower/lower.js';
import { mergeTails } from '../tails/merge.js';
import { SharedFunction } from '../tails/shared-function.js';
import { checkRequest } from './check-request.js';
import { chooseTarget, type TargetChoice } from './choose-target.js';
import { listFunction, type PluginListing } from './list-function.js';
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

function shareLikeCode({ fn, listing, instructionLine }: Lowered<PluginListing>): SharedFunction | undefined {
  const keys = fn.opcode.map((opcode, at) => listing.origins[instructionLine[at]]?.instruction?.look ?? ~opcode);
  const merged = mergeTails(fn, keys);
  return merged ? new SharedFunction(fn, merged) : undefined;
}

/**
 * Reads a function as Spillway's LLVM plugin of the same version sends it. `body` must start at a multiple of 4 bytes.
 * Throws an `InputError` if the function is refused.
 */
export function readPluginFunction(body: Uint8Array, choice: TargetChoice): PluginFunction {
  const request = readRequest(body);
  checkRequest(request, body.length / 4);
  const listing = listFunction(request, chooseTarget(request, choice));
  const lowered = lower(listing);
  const shared = shareLikeCode(lowered);
  return {
    fn: shared?.fn ?? lowered.fn,
    target: listing.target,
    notices: [...listing.leftToLlvm].map((feature) => `${feature} are left to LLVM's allocator`),
    source: request.rest.isAtEnd ? undefined : readSource(request.rest, lowered, shared?.origin),
    write(allocation) {
      if (!shared) return writeReply(lowered, allocation);
      const spread = shared.spread(allocation);
      checkAllocation(lowered.fn, listing.target, spread);
      return writeReply(lowered, spread);
    },
  };
}
