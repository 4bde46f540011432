import { InputError, type Allocation, type MachineFunction } from '@spillway/ir';
import { readPluginFunction, type PluginSource } from '@spillway/llvm-mir';
import { builtinTargets, type TargetTable } from '@spillway/target-descriptions';
import { openFunction, readSirModule } from '../allocate/formats.js';
import { decode } from '../io/decode.js';

/** The function in the body of a request, and the way to the body of its reply. */
export interface OpenedBody {
  readonly fn: MachineFunction;
  readonly target: TargetTable;
  readonly notices: readonly string[];
  readonly source?: PluginSource;
  write(allocation: Allocation): Uint8Array;
}

type BodyReader = (body: Uint8Array, target: TargetTable | undefined) => OpenedBody;

function readSirBody(body: Uint8Array, given: TargetTable | undefined): OpenedBody {
  const name = '<request>';
  const { target, functionNames, source } = readSirModule({ name, text: decode(Buffer.from(body), name) }, given);
  if (functionNames.length !== 1) throw new InputError(`a request holds one function, not ${functionNames.length}`);
  const { fn, write } = openFunction(source(0), target);
  return { fn, target, notices: [], write: (allocation) => new TextEncoder().encode(write(allocation)) };
}

const READERS = new Map<string, BodyReader>([
  ['llvm', (body, target) => readPluginFunction(body, { targets: builtinTargets, target })],
  ['sir', readSirBody],
]);

export function openBody(format: string, body: Uint8Array, target: TargetTable | undefined): OpenedBody {
  const read = READERS.get(format);
  if (!read) throw new InputError(`unknown format "${format}"; the formats are ${[...READERS.keys()].join(', ')}`);
  return read(body, target);
}
