/** From an allocated function to assembly text. */
import {
  allocatedBlocks,
  editDestination,
  editSource,
  layOutSlots,
  locationIndex,
  locationKind,
  LocationKind,
  locationName,
  registerName,
  registersToSave,
  type Allocation,
  type BuiltFunction,
  type Edit,
  type InstructionStep,
  type Location,
  type StackMap,
} from '@spillway/ir';
import { target, type Template } from './lower.js';

function fill(template: Template | undefined, holes: object): string[] {
  const texts = new Map(Object.entries(holes));
  return template?.split('; ').map((line) => `  ${line.replace(/\{(\w+)\}/g, (_, hole) => texts.get(hole))}`) ?? [];
}

/** In the order in which `tiny_cons` leaves them on the stack. */
export const CALLEE_SAVED = ['rbx', 'rbp', 'r12', 'r13', 'r14', 'r15'];

export function emit(fn: BuiltFunction<Template>, allocation: Allocation): string[] {
  const saved = registersToSave(fn, target, allocation).map((register) => registerName(target, register));
  const slots = layOutSlots(allocation);
  // With the return address and the saved registers, the frame must be a multiple of 16 bytes.
  const frameSize = slots.size + ((slots.size + 8 * saved.length + 8) % 16);
  const exit = `.L${fn.name}.exit`;

  const place = (location: Location, name: string = locationName(target, location)): string =>
    locationKind(location) === LocationKind.Slot ? `qword ptr [rsp + ${slots.offsets[locationIndex(location)]}]` : name;

  /** A record for collector.c, found by the address that the call returns to. */
  function frameRecord({ references }: StackMap): string[] {
    const roots = references
      .flatMap(({ locations }) => locations)
      .map((location) =>
        locationKind(location) === LocationKind.Slot
          ? slots.offsets[locationIndex(location)] / 8
          : ~CALLEE_SAVED.indexOf(locationName(target, location)),
      );
    const pushed = saved.toReversed().map((register) => CALLEE_SAVED.indexOf(register));
    const words = ['1b', frameSize / 8, pushed.length, roots.length, ...pushed, ...roots];
    return ['1:', '  .pushsection tiny_frames, "aw"', `  .quad ${words.join(', ')}`, '  .popsection'];
  }

  function assemble(step: InstructionStep | Edit, taken?: string): string[] {
    if (step.kind === 'instruction') {
      const operands = step.locations.map((location, at) => place(location, step.names[at]));
      const code = fill(fn.data[step.instruction], { ...operands, taken, exit });
      return step.stackMap ? [...code, ...frameRecord(step.stackMap)] : code;
    }
    const to = place(editDestination(step));
    if (step.kind === 'rematerialize') return fill(fn.data[step.instruction], [to]);
    return [`  ${step.kind === 'swap' ? 'xchg' : 'mov'} ${to}, ${place(editSource(step))}`];
  }

  const label = (block: number): string => `.L${fn.name}.${block}`;
  const body = allocatedBlocks(fn, target, allocation).flatMap(({ block, steps, edges }) => {
    // An edge with edits gets a block of its own.
    const ways = edges.map((edge) => (edge.edits.length > 0 ? `${label(block)}.${edge.target}` : label(edge.target)));
    const lines = [`${label(block)}:`, ...steps.flatMap((step) => assemble(step, ways[0]))];
    if (ways.length > 0) lines.push(`  jmp ${ways.at(-1)}`);
    edges.forEach(({ target: next, edits }, at) => {
      if (edits.length > 0)
        lines.push(`${ways[at]}:`, ...edits.flatMap((edit) => assemble(edit)), `  jmp ${label(next)}`);
    });
    return lines;
  });

  const prologue = [...saved.map((register) => `  push ${register}`), `  sub rsp, ${frameSize}`];
  const epilogue = [`  add rsp, ${frameSize}`, ...saved.toReversed().map((register) => `  pop ${register}`), '  ret'];
  return [`tiny_${fn.name}:`, ...prologue, ...body, `${exit}:`, ...epilogue];
}
