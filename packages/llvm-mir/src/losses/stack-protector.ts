/**
 * Under the stack protector, llc puts arrays next to the canary, then variables whose address is taken, then the rest, so
 * that an overflow meets the canary first. MIR text does not say which object is which, and on x86 llc sorts the objects
 * by their uses, whatever the order of the list. So the canary and the protected objects become fixed objects, at offsets
 * just below the most that the saved registers can take. llc lays out all else below those.
 */
import { Contents } from '../parse/allocas.js';
import type { Environment } from '../parse/frame.js';
import type { TextListing } from '../parse/listing.js';
import { fail } from '../parse/source.js';
import { protectorOf, readStackObjects, type StackObject } from '../write/local-block.js';
import { lostInText } from './refusals.js';

const SMALLEST_LARGE_ARRAY = 8;
/** The return address, six registers and a word of padding. */
const WORDS_SAVED = 8;
/** Every register at its full width. */
const MOST_BYTES_SAVED = 2560;
const SAVES_MORE = /\b(?!fastcc)\w+cc |\bcc ?\d|\bintel_ocl|"no_caller_saved_registers"/;

const section = (key: string): RegExp => new RegExp(`^${key}:.*\\n(?: .*\\n)*`, 'm');

/** The objects that belong next to the canary, the nearest first. */
function findProtected(objects: readonly StackObject[], allocas: readonly Contents[], text: string): StackObject[] {
  const addressTaken = new Set(Array.from(text.matchAll(/LEA\w+ %stack\.(\d+)/g), ([, id]) => Number(id)));
  const rankOf = ({ id, size }: StackObject): number => {
    if (allocas[id] === Contents.Scalars) return addressTaken.has(id) ? 1 : 0;
    return size < SMALLEST_LARGE_ARRAY ? 2 : 2 + allocas[id];
  };
  // An array that shares the object of another variable is no larger than it, hence the order by size.
  return objects
    .filter((object) => object.id < allocas.length && object.size > 0 && rankOf(object) > 0)
    .sort((a, b) => rankOf(b) - rankOf(a) || b.size - a.size);
}

function printFixed({ text }: StackObject, id: number, offset: number): string {
  const variable = text.match(/debug-info-\w+:\s*'[^']+'/g) ?? [];
  const layout = text.replace(/'[^'\n]*'/g, '').match(/\b(size|alignment):\s*\d+/g) ?? [];
  return `  - { ${[`id: ${id}`, `offset: ${offset}`, ...layout, 'isAliased: true', ...variable].join(', ')} }\n`;
}

export function restoreProtectedLayout(text: string, listing: TextListing, environment: Environment): string {
  const { header, frame, machine, source } = listing;
  const { allocas = [], definition } = environment;
  const protector = protectorOf(header);
  if (protector === undefined) return text;
  const objects = readStackObjects(section('stack').exec(text)?.[0] ?? '');
  const canary = objects.find(({ id }) => id === protector);
  const wanted = findProtected(objects, allocas, source.text).filter((object) => object !== canary);
  if (!canary || wanted.length === 0) return text;

  // A fixed object is no better aligned than the incoming stack. One other array can take the canary's old place.
  const word = machine.table.classes[0].size;
  const incoming = /"stackrealign"|x86_intrcc/.test(definition) ? word : frame.stackAlignment;
  const isArray = ({ id }: StackObject): boolean => allocas[id] !== Contents.Scalars;
  const overAligned = wanted.filter((object) => isArray(object) && object.alignment > incoming);
  if (overAligned.length > 1) {
    const what = 'protected frames with several arrays that are aligned beyond the stack';
    fail(source, source.text.indexOf('stackProtector:'), `${listing.name}: ${lostInText(what)}`);
  }
  const fits = (object: StackObject): boolean => object.alignment <= incoming && (isArray(object) || !overAligned[0]);

  let fixedStack = (section('fixedStack').exec(text)?.[0] ?? '').replace(/^fixedStack:.*\n/, '');
  let nextId = readStackObjects(fixedStack).reduce((free, { id }) => Math.max(free, id + 1), 0);
  let depth = SAVES_MORE.test(definition) || header.isTrue('callsEHReturn') ? MOST_BYTES_SAVED : WORDS_SAVED * word;
  const fixedIds = new Map<number, number>();
  for (const object of [canary, ...wanted.filter(fits)]) {
    depth = Math.ceil((depth + object.size) / object.alignment) * object.alignment;
    fixedStack += printFixed(object, nextId, -depth);
    fixedIds.set(object.id, nextId++);
  }
  const others = objects.flatMap((object) => (fixedIds.has(object.id) ? [] : object.text)).join('');
  return text
    .replace(section('fixedStack'), '')
    .replace(section('stack'), () => `fixedStack:\n${fixedStack}${others && `stack:\n${others}`}`)
    .replace(/^( +stackProtector: *).*/m, `$1'${overAligned[0] ? `%stack.${overAligned[0].id}` : ''}'`)
    .replace(/%stack\.(\d+)[\w.$-]*/g, (reference, id: string) =>
      fixedIds.has(Number(id)) ? `%fixed-stack.${fixedIds.get(Number(id))}` : reference,
    );
}
