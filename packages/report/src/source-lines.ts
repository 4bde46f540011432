/** Gives each row of a listing its source line, and each line the figures of its rows. */
import { NONE } from '@spillway/ir';
import { RowKind, type FunctionDetail, type LineDetail, type SourceDetail } from './detail.js';
import { pointOfRow } from './questions.js';
import type { FunctionSource, SourceLine } from './source.js';

/** Lines without code are shown too, in stretches of up to this many. */
const LONGEST_BRIDGE = 12;
const LONGEST_TEXT = 400;

/** The line and the calls that it was inlined through, where they are known. */
export function knownLines(innermost: SourceLine | undefined): SourceLine[] {
  const lines: SourceLine[] = [];
  for (let own = innermost; own; own = own.inlinedAt)
    if (Number.isSafeInteger(own.line) && own.line > 0) lines.push(own);
  return lines;
}

/**
 * For each row, the one whose line it takes, or `NONE`: itself if it has a line, and otherwise the nearest in its block.
 * A store looks back, to the definition that it saves, and all else ahead.
 */
export function findAnchors({ rows, blocks }: FunctionDetail, hasLine: (row: number) => boolean): Int32Array {
  const anchors = new Int32Array(rows.length);
  blocks.forEach(({ row: first }, block) => {
    const end = blocks[block + 1]?.row ?? rows.length;
    for (let row = first, last = NONE; row < end; row++) anchors[row] = last = hasLine(row) ? row : last;
    for (let row = end - 1, next = NONE; row >= first; row--) {
      if (anchors[row] === row) next = row;
      else if (next !== NONE && (rows[row][0] !== RowKind.Store || anchors[row] === NONE)) anchors[row] = next;
    }
  });
  return anchors;
}

class Excerpt {
  readonly files: string[] = [];
  readonly lines: LineDetail[] = [];
  private readonly indices = new Map<string, Map<number, number>>();

  constructor(wanted: readonly SourceLine[], source: FunctionSource) {
    for (const { file, line } of wanted) this.indices.set(file, (this.indices.get(file) ?? new Map()).set(line, NONE));
    for (const [name, indices] of this.indices) {
      const file = this.files.push(name) - 1;
      const text = source.textOf?.(name);
      const numbers = [...indices.keys()].sort((a, b) => a - b);
      numbers.forEach((first, rank) => {
        const next = numbers[rank + 1] ?? Infinity;
        const end = !text ? first + 1 : next - first <= LONGEST_BRIDGE + 1 ? next : first + 2;
        indices.set(first, this.lines.length);
        for (let number = first; number < end && (number === first || number <= text!.length); number++)
          this.lines.push({
            file,
            number,
            text: text?.[number - 1]?.slice(0, LONGEST_TEXT),
            cost: 0,
            peaks: [],
            row: NONE,
          });
      });
    }
  }

  indexOf(place: SourceLine | undefined): number {
    return place ? this.indices.get(place.file)!.get(place.line)! : NONE;
  }
}

/** A loop goes by the line of a branch that closes it, which compilers give to the loop's own statement. */
function findLoopLines(
  { blocks, rows }: FunctionDetail,
  lineOfRow: readonly number[],
  headerOf: readonly number[],
): number[] {
  const byHeader = new Map<number, number>();
  blocks.forEach(({ successors }, block) => {
    const line = lineOfRow[(blocks[block + 1]?.row ?? rows.length) - 1];
    for (const next of successors) {
      if (line === NONE || next > block || headerOf[next] !== next || blocks[block].loopDepth < blocks[next].loopDepth)
        continue;
      byHeader.set(next, Math.min(line, byHeader.get(next) ?? line));
    }
  });
  return headerOf.map((header) => byHeader.get(header) ?? (header === NONE ? NONE : lineOfRow[blocks[header].row]));
}

export interface PlacedRows {
  /** By row, as `knownLines` gives them. */
  readonly lines: readonly (readonly SourceLine[])[];
  readonly costs: ReadonlyMap<number, number>;
  /** By block, the header of its innermost loop, or `NONE`. */
  readonly headerOf: readonly number[];
}

export function describeLines(
  detail: FunctionDetail,
  placed: PlacedRows,
  source: FunctionSource,
): Omit<SourceDetail, 'variables'> {
  const outermostFirst = placed.lines.flatMap((own) => own.toReversed());
  const excerpt = new Excerpt([...knownLines(source.start), ...outermostFirst], source);
  const costOf = (row: number): number => placed.costs.get(row) ?? 0;
  placed.lines.forEach((places, row) => {
    for (const index of new Set(places.map((place) => excerpt.indexOf(place)))) {
      const line = excerpt.lines[index];
      line.cost += costOf(row);
      if (line.row === NONE || costOf(row) > costOf(line.row)) line.row = row;
      detail.banks.forEach((bank, place) => {
        const point = pointOfRow(detail, bank, row);
        if (point !== undefined && bank.wanted[point] > (bank.wanted[line.peaks[place]] ?? -1))
          line.peaks[place] = point;
      });
    }
  });
  for (const line of excerpt.lines) line.cost = Number(line.cost.toPrecision(4));
  const lineOfRow = placed.lines.map(([innermost]) => excerpt.indexOf(innermost));
  const { files, lines } = excerpt;
  return { files, lines, lineOfRow, loopLineOfBlock: findLoopLines(detail, lineOfRow, placed.headerOf) };
}
