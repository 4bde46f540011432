import { bankOfRegister, maskOfRegister, NONE } from '@spillway/ir';
import type { Frame } from '../listing.js';
import type { Machine } from '../machine/machine.js';
import type { Contents } from './allocas.js';
import { architectureOf, type Architecture } from './architecture.js';
import type { Header } from './header.js';
import { reservedNames } from './reserved.js';

/** What a function takes from its module. */
export interface Environment {
  /** The numbers that the output's IR gives to debug expressions, if it has debug information. */
  readonly expressions?: ReadonlyMap<string, number>;
  /** The nodes of debug information that it leads to, if its source was asked for. */
  readonly debugNodes?: ReadonlyMap<string, string>;
  /** Its IR definition line and attributes. */
  readonly definition: string;
  /** Its IR, where that holds debug records; otherwise empty. */
  readonly ir: string;
  /** What each of its local variables holds, if it has a stack protector. */
  readonly allocas?: readonly Contents[];
  /** Whether the output's IR declares the external symbols that functions name. */
  readonly declaresSymbols?: boolean;
  readonly triple?: string;
  readonly convention: string;
  readonly stackAlignment: number;
}

export interface TextFrame extends Frame {
  readonly architecture: Architecture | undefined;
  /** Each with its `+` or `-`. */

  readonly hasFramePointer: boolean;
  readonly hasBasePointer: boolean;
  /** The incoming stack arguments that never change. */
  readonly immutableObjects: ReadonlySet<number>;
}

const NEEDS_FRAME_POINTER = /(isFrameAddressTaken|hasStackMap|hasPatchPoint):\s*true/;
/** On AArch64, a slot beyond more bytes of outgoing arguments than this is out of the stack pointer's sure reach. */
const LARGEST_NEAR_CALL_FRAME = 255;

function findImmutableObjects(header: Header, text: string): Set<number> {
  const objects = header.text('fixedStack').split(/\bid:/).slice(1);
  // A tail call may put its own arguments over the incoming ones.
  if (
    objects.length === 0 ||
    (/hasTailCall:\s*true/.test(header.text('frameInfo')) && text.includes('into %fixed-stack'))
  ) {
    return new Set();
  }
  return new Set(objects.filter((object) => /isImmutable:\s*true/.test(object)).map((object) => parseInt(object)));
}

/** Foresees llc's choice of frame and base pointers, which it makes after allocation from the same facts. */
export function readFrame(machine: Machine, header: Header, text: string, environment: Environment): TextFrame {
  const { table, llvm } = machine;
  const { definition, stackAlignment } = environment;
  const frameInfo = header.text('frameInfo');
  const stack = header.text('stack');
  const alignments = `${frameInfo}${stack}`.matchAll(/(?:maxA|\ba)lignment:\s*(\d+)/g);
  const isRealigned =
    /"stackrealign"|alignstack/.test(definition) || [...alignments].some(([, bytes]) => Number(bytes) > stackAlignment);
  const isDynamic = stack.includes('variable-sized') || /hasOpaqueSPAdjustment:\s*true/.test(frameInfo);
  const architecture = architectureOf(machine);
  const callFrameSize = Number(/maxCallFrameSize:\s*(\d+)/.exec(frameInfo)?.[1] ?? Infinity);
  const hasBasePointer = isDynamic && (isRealigned || architecture === 'aarch64');
  const hasFramePointer =
    (architecture === 'aarch64' && callFrameSize > LARGEST_NEAR_CALL_FRAME) ||
    isRealigned ||
    isDynamic ||
    NEEDS_FRAME_POINTER.test(frameInfo) ||
    header.isTrue('callsUnwindInit') ||
    header.isTrue('callsEHReturn') ||
    /"frame-pointer"="(?!none)/.test(definition);

  const featureList = /"target-features"="([^"]*)"/.exec(definition)?.[1] ?? '';

  const names = reservedNames(architecture, environment);
  if (hasFramePointer) names.push(llvm.framePointer);
  if (hasBasePointer) names.push(llvm.basePointer);
  const reserved = table.banks.map(() => 0);
  for (const name of names) {
    const register = machine.physical(name)?.register ?? NONE;
    if (register !== NONE) reserved[bankOfRegister(register)] |= maskOfRegister(register);
  }

  // llc saves whatever the real convention demands, so an unknown one only makes the prices less exact.
  const special = llvm.functionConventions.find(({ marker }) => definition.includes(marker));
  return {
    architecture,
    convention: table.conventions.findIndex(({ name }) => name === (special ?? environment).convention),
    features: featureList.split(','),
    stackAlignment,
    reserved,
    hasFramePointer,
    hasBasePointer,
    isAddressedFromTop: hasFramePointer && !isRealigned,
    immutableObjects: findImmutableObjects(header, text),
  };
}
