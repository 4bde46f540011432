import { slotLocation, validate } from '@spillway/ir';
import { toy } from '../../ir/test/toy-target.js';
import { checkAllocation } from '../src/index.js';
import { inSlots, SHAPES } from './large-shapes.js';

// A walk of every value through every block would take a hundred million steps here, and recursion would overflow.
const COUNT = 10_000;

test.each(Object.keys(SHAPES))('%s: one wrong slot among thousands is found', (shape) => {
  const { fn, allocation } = inSlots(SHAPES[shape](COUNT), COUNT);
  validate(fn, toy);
  checkAllocation(fn, toy, allocation);
  const [kept, shared] = [slotLocation(100), slotLocation(COUNT - 100)];
  const operandLocations = allocation.operandLocations.map((location) => (location === shared ? kept : location));
  expect(() => checkAllocation(fn, toy, { ...allocation, operandLocations })).toThrow('wanted %100 in slot100');
});
