import type { Random } from './random.js';

/**
 * How often one function uses each feature. Every function leaves many features out and overdoes a few, which reaches
 * odd corners far sooner than an even mixture does.
 */
export type Style = Readonly<Record<keyof typeof USUAL_RATES, number>>;

const USUAL_RATES = {
  redefinition: 0.2,
  phi: 0.25,
  backEdge: 0.2,
  unsplittable: 0.2,
  unreachable: 0.05,
  terminatorResult: 0.15,
  copy: 0.12,
  constant: 0.12,
  call: 0.08,
  clobber: 0.08,
  flags: 0.2,
  otherWidth: 0.3,
  undefinedUse: 0.03,
  operandClass: 0.12,
  fixed: 0.1,
  part: 0.08,
  tie: 0.2,
  commutable: 0.3,
  earlyClobber: 0.1,
  memory: 0.2,
  manyOperands: 0.05,
  distantUse: 0.3,
  statedMemory: 0.3,
  group: 0.15,
};

export function randomStyle(random: Random): Style {
  const style = { ...USUAL_RATES };
  for (const feature of Object.keys(style) as (keyof Style)[]) style[feature] *= random.pick([0, 1, 1, 3]);
  return style;
}
