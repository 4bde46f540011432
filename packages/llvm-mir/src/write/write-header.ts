import type { Block } from '@spillway/ir';
import { keepFirstVariable } from '../debug/stack-variables.js';
import { splitJumpTables } from '../parse/jump-tables.js';
import type { LoweredText } from '../parse/listing.js';
import { tidy } from '../parse/source.js';
import type { Slots } from './slots.js';

/** For each block with split edges: the number of the new block on the way to each old successor. */
export type Detours = ReadonlyMap<Block, ReadonlyMap<number, number>>;

export function redirect(text: string, detours: ReadonlyMap<number, number> | undefined): string {
  if (!detours) return text;
  return text.replace(/%bb\.(\d+)[\w.$-]*/g, (reference, number: string) => {
    const detour = detours.get(Number(number));
    return detour === undefined ? reference : `%bb.${detour}`;
  });
}

function printJumpTables({ listing, tableOwners }: LoweredText, detours: Detours): string {
  const [head, ...tables] = splitJumpTables(listing.header);
  return head + tables.map((table) => redirect(table, detours.get(tableOwners.get(parseInt(table)) ?? -1))).join('');
}

function printSubstitutions(section: string, added: readonly string[]): string {
  if (added.length === 0) return section;
  const old = /^\w+:\s*(\[\s*\]|$)/.test(section) ? 'debugValueSubstitutions:\n' : section;
  return old + added.join('');
}

/** The function's YAML up to its body, as LLVM's rewriter would leave it. */
export function printHeader(
  lowered: LoweredText,
  slots: Slots,
  detours: Detours,
  substitutions: readonly string[],
): string {
  const { header } = lowered.listing;
  const changed = new Map([
    ['noVRegs', 'noVRegs:         true\n'],
    ['tracksDebugUserValues', 'tracksDebugUserValues: true\n'],
    ['registers', 'registers:       []\n'],
    ['liveins', header.text('liveins').replace(/virtual-reg:\s*'[^']*'/g, "virtual-reg: ''")],
    ['fixedStack', keepFirstVariable(header.text('fixedStack'))],
    ['stack', keepFirstVariable(slots.printSection())],
    // Call sites are listed by their offsets, which no longer hold.
    ['callSites', ''],
    ['debugValueSubstitutions', printSubstitutions(header.text('debugValueSubstitutions'), substitutions)],
    ['jumpTable', printJumpTables(lowered, detours)],
  ]);
  let text = '---\n';
  for (const key of new Set([...header.sections.keys(), ...changed.keys()]))
    text += changed.get(key) ?? header.text(key);
  return tidy(`${text}body:             |\n`);
}
