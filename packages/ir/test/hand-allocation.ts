import {
  edgeSite,
  endSite,
  homeLocation,
  InstructionFate,
  NONE,
  registerAt,
  registerLocation,
  siteCount,
  slotLocation,
  type Edit,
  type Target,
} from '../src/index.js';
import { toy, toyFunction } from './toy-target.js';

const REGISTERS = { r0: 0, r1: 1, r2: 2, r3: 3, sp: 4, v0: 32, v1: 33 };
const numberIn = (name: string) => Number(name.replace(/\D+/, ''));
const indexOf = (name: string) =>
  REGISTERS[name] ?? (/^s\d/.test(name) ? registerAt(0, numberIn(name)) : numberIn(name));

function locationOf(name: string) {
  return (name.startsWith('slot') ? slotLocation : name.startsWith('home') ? homeLocation : registerLocation)(
    indexOf(name),
  );
}

function editOf(text: string, target: Target): Edit {
  const [kind, from, to, extra] = text.split(' ');
  if (kind === 'remat')
    return { kind: 'rematerialize', instruction: Number(from), to: indexOf(to), keepFlags: !!extra };
  const registerClass = target.classes.findIndex(({ name }) => name === (extra ?? 'word'));
  return { kind, registerClass, from: indexOf(from), to: indexOf(to) } as Edit;
}

/**
 * A function and its allocation from one listing. `@ r0 slot1` after an instruction gives its locations, `@ removed`
 * and `@ commuted …` its fate. `+ KIND FROM TO [CLASS]` and `+ remat INSTRUCTION TO [keep]` are edits: before the next
 * instruction, at the block's end, or, after `->`, on its last edge. Slots are `[size, alignment]`.
 */
export function handAllocated(
  listing: string,
  slots = [
    [4, 4],
    [4, 4],
  ],
  attributes = '',
  target = toy,
) {
  const lines = listing.split('\n').map((line) => line.trim());
  const fn = toyFunction(lines.map((line) => line.replace(/[@+].*/, '')).join('\n'), attributes, target);
  const operandLocations = new Int32Array(fn.operandValue.length).fill(NONE);
  const instructionFates = new Uint8Array(fn.instructionCount);
  const sites: Edit[][] = Array.from({ length: siteCount(fn) }, () => []);
  let [instruction, block, onEdge] = [0, -1, false];
  for (const line of lines) {
    if (line.endsWith(':')) [block, onEdge] = [block + 1, false];
    else if (line.startsWith('->')) onEdge = true;
    else if (line.startsWith('+')) {
      const inBlock = instruction < fn.instructionStart[block + 1] ? instruction : endSite(fn, block);
      sites[onEdge ? edgeSite(fn, fn.edgeStart[block + 1] - 1) : inBlock].push(editOf(line.slice(2), target));
    } else if (line && !line.includes('= phi')) {
      const words = line.split('@ ')[1]?.split(' ') ?? [];
      if (words[0] === 'removed') instructionFates[instruction] = InstructionFate.Removed;
      if (words[0] === 'commuted') instructionFates[instruction] = InstructionFate.Commuted;
      operandLocations.set(
        words.slice(instructionFates[instruction] ? 1 : 0).map(locationOf),
        fn.operandStart[instruction++],
      );
    }
  }
  let total = 0;
  const editStart = Int32Array.of(0, ...sites.map((edits) => (total += edits.length)));
  const slotInfos = slots.map(([size, alignment]) => ({ size, alignment }));
  return { fn, allocation: { operandLocations, instructionFates, slots: slotInfos, edits: sites.flat(), editStart } };
}
