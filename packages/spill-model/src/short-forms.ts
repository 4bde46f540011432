import { bankOfRegister, NONE, type Encoding, type Register } from '@spillway/ir';
import { lowestBit, type Masks } from '@spillway/ir/internal';

/** The bytes that the best of an instruction's short forms saves with these registers. `NONE` stands for any. */
export function bytesSaved(
  masks: Masks,
  { shortForms }: Encoding,
  forms: number,
  /** The result, or `NONE` if there is none, and then the other operands. */
  registers: ArrayLike<Register>,
  count: number,
): number {
  let best = 0;
  for (let left = forms; left !== 0; left &= left - 1) {
    const form = shortForms[lowestBit(left)];
    if (form === undefined || form.saves <= best) continue;
    const result = registers[0];
    let fits = form.tied === undefined || result === NONE;
    for (let at = 1; !fits && at < count && at <= (form.tied === 'either' ? 2 : 1); at++)
      fits = registers[at] === result || registers[at] === NONE;
    for (let at = 0; fits && form.registers && at < count; at++) {
      const register = registers[at];
      fits = register === NONE || Boolean(masks.inSet(form.registers, bankOfRegister(register)) & masks.of(register));
    }
    if (fits) best = form.saves;
  }
  return best;
}

export function formsOfTransfers({ shortForms }: Encoding): number {
  return shortForms.reduce((forms, { transfers }, form) => (transfers ? forms | (1 << form) : forms), 0);
}
