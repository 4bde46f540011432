/** Lines of a program, and lists of statements. Any statement can be left out of its list, and the program stays valid. */
export type Statement = readonly (string | readonly Statement[])[];

export function printStatement(statement: Statement, indent = ''): string {
  return statement
    .flatMap((part) =>
      typeof part === 'string' ? `${indent}${part}\n` : part.map((inner) => printStatement(inner, `${indent}  `)),
    )
    .join('');
}

/** Leaves out statements, long runs and outer ones first, for as long as `fails` holds. */
export async function shrinkStatement(
  whole: Statement,
  fails: (candidate: Statement) => Promise<boolean>,
): Promise<Statement> {
  let best = whole;
  for (const [place, part] of whole.entries()) {
    if (typeof part === 'string') continue;
    let list = part;
    for (let run = list.length; run > 0; run = run === 1 ? 0 : Math.ceil(run / 2)) {
      for (let start = 0; start < list.length;) {
        const shorter = list.toSpliced(start, run);
        if (await fails(best.with(place, shorter))) list = shorter;
        else start += run;
      }
    }
    for (let index = 0; index < list.length; index++) {
      const around = list;
      list = around.with(
        index,
        await shrinkStatement(around[index], (inner) => fails(best.with(place, around.with(index, inner)))),
      );
    }
    best = best.with(place, list);
  }
  return best;
}
