import { makePlacement, type Placement, type SpillModel } from '@spillway/spill-model';
import { checkChoice, type SpillChoice } from './choose-spills.js';
import { spillEverywhere } from './everywhere/spill-everywhere.js';
import { placeAround } from './placement/auction.js';

/** Spill everywhere, as the paper has it. A choice of gaps says nothing of stores, so those are placed by `placeAround`. */
export function placeEverywhere(model: SpillModel, choice: SpillChoice): Placement {
  if (choice.over === 'gaps') return placeAround(model, choice);
  checkChoice(model, choice);
  return choice.spilled.includes(1) ? spillEverywhere(model, choice.spilled) : makePlacement(model);
}
