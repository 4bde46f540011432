/** Finds which of the description's short forms each instruction could take, given the right registers. */
import { ints } from '@spillway/arrays';
import type { TableEncoding, TableShortForm } from '@spillway/target-descriptions';
import { LineFlag, type Listing } from '../listing.js';
import { matches } from '../machine/pattern.js';

type Rule = NonNullable<TableShortForm['for']>[number] & { readonly form: number };

const rulesByEncoding = new WeakMap<TableEncoding, Map<string, Rule[]>>();

function rulesFor(encoding: TableEncoding, opcode: string): Rule[] {
  let known = rulesByEncoding.get(encoding);
  if (!known) rulesByEncoding.set(encoding, (known = new Map()));
  let rules = known.get(opcode);
  if (rules) return rules;
  rules = encoding.shortForms.flatMap((own, form) =>
    (own.for ?? []).filter(({ match }) => matches(match, opcode)).map((rule) => ({ ...rule, form })),
  );
  known.set(opcode, rules);
  return rules;
}

/** The last encoding whose feature the processor has. */
export function chooseEncoding({ machine, frame }: Listing): number {
  const applies = ({ feature }: TableEncoding): boolean =>
    feature === undefined || frame.features.includes(`+${feature}`);
  return Math.max(machine.table.encodings?.findLastIndex(applies) ?? 0, 0);
}

function holds(
  { lines, facts }: Listing,
  line: number,
  operandCount: number,
  { operands, immediate, stack }: Rule,
): boolean {
  if (operands !== undefined && operands !== operandCount) return false;
  if (stack !== undefined && stack !== ((lines.flags[line] & LineFlag.NamesStack) !== 0)) return false;
  if (!immediate) return true;
  const number = facts.immediate(line);
  const [least, most, step = 1] = immediate;
  return number !== undefined && number >= least && number <= most && number % step === 0;
}

export function findShortForms(
  listing: Listing,
  encoding: TableEncoding | undefined,
  instructionLine: Int32Array,
  operandStart: Int32Array,
): Int32Array | undefined {
  if (!encoding?.shortForms.length) return undefined;
  const forms = ints(operandStart.length - 1);
  const rulesOf: (Rule[] | undefined)[] = [];
  for (let instruction = 1; instruction < forms.length; instruction++) {
    const line = instructionLine[instruction];
    const opcode = listing.lines.opcode[line];
    const operandCount = operandStart[instruction + 1] - operandStart[instruction];
    for (const rule of (rulesOf[opcode] ??= rulesFor(encoding, listing.machine.opcodeNames[opcode])))
      if (holds(listing, line, operandCount, rule)) forms[instruction] |= 1 << rule.form;
  }
  return forms;
}
