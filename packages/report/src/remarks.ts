import type { Instruction } from '@spillway/ir';
import type { AllocationState } from '@spillway/pipeline';
import { RowKind, type FunctionDetail, type SpillDetail } from './detail.js';
import { examine, type Examination } from './examine.js';
import { blockOfRow, chiefReason, rowOfPoint } from './questions.js';
import type { FunctionSource } from './source.js';
import { counted, describeHolders, formatNumber, listOrigins, loopName, spillCode } from './wording.js';

/** A sentence about a variable that is spilled, for a compiler's diagnostics. */
export interface SpillRemark {
  /** Where it belongs: at the dearest spill code. `NONE` if no line is known there. */
  readonly instruction: Instruction;
  readonly isInLoop: boolean;
  /** Together the texts are the sentence. A key says what its text is: `Variable`, `Cost`, `Holders` or just `String`. */
  readonly parts: readonly (readonly [key: string, text: string])[];
}

/** The values of one variable, or all without a name, that are spilled in one loop. The dearest is first. */
interface Group {
  readonly variable: string | undefined;
  readonly loop: string;
  readonly row: number;
  readonly spills: SpillDetail[];
}

function findDearestRows({ detail, rowCosts }: Examination): Map<number, number> {
  const dearest = new Map<number, number>();
  for (const [row] of [...rowCosts].sort((a, b) => b[1] - a[1])) {
    const [kind, , , , values, places] = detail.rows[row];
    const isInMemory = (at: number): boolean =>
      kind !== RowKind.Instruction || /^(slot|home)/.test(detail.words[places[at]]);
    values.forEach((value, at) => isInMemory(at) && !dearest.has(value) && dearest.set(value, row));
  }
  return dearest;
}

function causeOf(detail: FunctionDetail, value: number): SpillRemark['parts'] {
  const reason = chiefReason(detail, value);
  if (!reason) return [];
  const [holders, rest] = describeHolders(detail, detail.values[value][1], reason.peak);
  return [
    ['String', '; '],
    ['Holders', holders],
    ['String', ` held the registers${rest}`],
  ];
}

function groupSpills(examination: Examination): Group[] {
  const { detail } = examination;
  const dearestRows = findDearestRows(examination);
  const groups = new Map<string, Group>();
  for (const spill of detail.spills) {
    const { value, isConstant, cost } = spill;
    if (isConstant || cost === 0) continue;
    const row = dearestRows.get(value) ?? rowOfPoint(detail, detail.values[value][2][0] ?? 0);
    const variable = detail.source?.variables[value];
    const loop = loopName(detail, blockOfRow(detail, row));
    const key = JSON.stringify([variable, loop]);
    if (!groups.has(key)) groups.set(key, { variable, loop, row, spills: [] });
    groups.get(key)!.spills.push(spill);
  }
  return [...groups.values()];
}

function partsOf(detail: FunctionDetail, { variable, loop, spills }: Group): SpillRemark['parts'] {
  const total = (field: Exclude<keyof SpillDetail, 'isConstant'>): number =>
    spills.reduce((sum, spill) => sum + spill[field], 0);
  const code = spillCode({
    stores: total('stores'),
    reloads: total('reloads'),
    rematerializations: 0,
    memoryOperands: total('memoryOperands'),
  });
  const origins = listOrigins(
    detail,
    spills.map(({ value }) => value),
  );
  const subject: SpillRemark['parts'] =
    variable === undefined
      ? [
          [
            'String',
            `${counted(spills.length, 'unnamed value')}${origins && ` from ${origins}`} ${spills.length > 1 ? 'are' : 'is'}`,
          ],
        ]
      : [
          ['String', "'"],
          ['Variable', variable],
          ['String', "' is"],
        ];
  return [
    ...subject,
    ['String', ` spilled${loop && ` in ${loop}`} (${code}; estimated cost `],
    ['Cost', formatNumber(total('cost'))],
    ['String', ')'],
    ...causeOf(detail, spills[0].value),
  ];
}

/** Takes a state that has been through the `color` pass. The dearest come first; constants that are recomputed get none. */
export function remarkOnSpills(state: AllocationState, source: FunctionSource = {}): SpillRemark[] {
  const examination = examine(state, { source });
  return groupSpills(examination).map((group) => ({
    instruction: examination.instructionNear(group.row),
    isInLoop: group.loop !== '',
    parts: partsOf(examination.detail, group),
  }));
}
