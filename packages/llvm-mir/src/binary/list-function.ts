/**
 * Makes a listing of the plugin's request. LLVM lets a call to a handler, and an `asm goto`, leave from the middle of a
 * block. Such a block is cut after that instruction, which becomes the terminator of the first half.
 */
import { bitOfRegister, NONE, type RegisterSet } from '@spillway/ir';
import type { Frame, ListedBlock, Listing, Mask } from '../listing.js';
import { readMask, reservedBy, unite, unitsOfRegisters } from './calling.js';
import { Classes } from './classes.js';
import { PluginFacts } from './facts.js';
import { LineWriter, type Naming, type Origin } from './line-writer.js';
import type { RegisterMap } from './register-map.js';
import { BlockFact, InstructionFact, OpcodeFact, type ReportedBlock, type Request } from './request.js';

export interface PluginBlock extends ListedBlock {
  /** The plugin's position of what follows its last line. */
  readonly endPosition: number;
}

export interface PluginListing extends Listing {
  readonly request: Request;
  readonly map: RegisterMap;
  readonly blocks: readonly PluginBlock[];
  readonly origins: readonly Origin[];
  readonly namings: readonly Naming[];
  readonly replaced: readonly number[];
  readonly leftToLlvm: ReadonlySet<string>;
}

type Successors = ReportedBlock['successors'];

class Lister {
  readonly blocks: PluginBlock[] = [];
  readonly masks: Mask[];
  private readonly padMasks = new Map<string, number>();
  private position = 0;
  private nextNumber: number;

  constructor(
    private readonly request: Request,
    private readonly map: RegisterMap,
    private readonly writer: LineWriter,
  ) {
    this.masks = request.masks.map((mask) => readMask(map, mask));
    this.nextNumber = request.blocks.reduce((free, { number }) => Math.max(free, number + 1), 0);
  }

  addBlock(block: ReportedBlock): void {
    const { instructions, successors } = block;
    this.writer.enterBlock(block);
    const cut = this.findCut(block);
    if (cut === NONE) {
      this.addPart(block, block.number, 0, instructions.length, successors);
    } else {
      const early = successors.filter(({ block: to }) => this.leavesEarly(block, cut, to));
      const late = successors.filter(
        ({ block: to }) => !early.some((own) => own.block === to) || this.leavesLate(block, cut, to),
      );
      const rest = this.nextNumber++;
      const weight = late.reduce((sum, successor) => sum + successor.weight, 0);
      const first = this.addPart(block, block.number, 0, cut + 1, early, cut);
      first.successors?.unshift({ number: rest, weight });
      this.addPart(block, rest, cut + 1, instructions.length, late);
    }
    this.position += instructions.length + 1;
  }

  private isPad(block: number): boolean {
    return (this.request.blocks[block].facts & BlockFact.LandingPad) !== 0;
  }

  private leavesEarly({ instructions }: ReportedBlock, cut: number, to: number): boolean {
    return instructions[cut].branch?.targets.includes(to) ?? this.isPad(to);
  }

  /** The label of an `asm goto` may also be where the block goes on. */
  private leavesLate(block: ReportedBlock, cut: number, to: number): boolean {
    const later = block.instructions.slice(cut + 1);
    const fallsThrough = !later.some(({ opcode }) => this.request.opcodes[opcode].facts & OpcodeFact.Barrier);
    const isNext = fallsThrough && this.request.blocks[to - 1] === block && !this.isPad(to);
    return isNext || later.some(({ branch }) => branch?.targets.includes(to));
  }

  /** The `asm goto`, or the last call before the label that ends a handler's range. */
  private findCut({ instructions, successors, facts }: ReportedBlock): number {
    const { opcodes, blocks } = this.request;
    const leaves = ({ block }: Successors[number]): boolean =>
      (blocks[block].facts & (BlockFact.LandingPad | BlockFact.AsmGotoTarget)) !== 0;
    if (facts & BlockFact.LeavesFunclet || !successors.some(leaves)) return NONE;
    const names = instructions.map(({ opcode }) => opcodes[opcode].name);
    if (names.includes('INLINEASM_BR')) return names.indexOf('INLINEASM_BR');
    if (!successors.some(({ block }) => this.isPad(block))) return NONE;
    let cut = names.includes('EH_LABEL') ? names.lastIndexOf('EH_LABEL') : names.length - 1;
    while (
      cut >= 0 &&
      (opcodes[instructions[cut].opcode].facts & (OpcodeFact.MayUnwind | OpcodeFact.Terminator)) !==
        OpcodeFact.MayUnwind
    )
      cut--;
    return cut;
  }

  /** The call's mask, with what the unwinder destroys and delivers on the way to the pads. */
  private maskToPads(own: number, successors: Successors): number {
    const pads = successors.filter(({ block }) => this.isPad(block)).map(({ block }) => this.request.blocks[block]);
    if (pads.length === 0) return own;
    const others = [own, ...pads.map(({ entryMask }) => entryMask)].filter((mask) => mask !== NONE);
    const delivered: RegisterSet = unitsOfRegisters(
      this.map,
      pads.flatMap(({ liveIns }) => [...liveIns]),
    );
    const key = `${others} ${delivered}`;
    const mask =
      this.padMasks.get(key) ?? this.masks.push(unite([() => delivered, ...others.map((at) => this.masks[at])])) - 1;
    this.padMasks.set(key, mask);
    return mask;
  }

  private addPart(
    block: ReportedBlock,
    number: number,
    start: number,
    end: number,
    successors: Successors,
    cut = NONE,
  ): PluginBlock {
    const { writer, request } = this;
    const continues = number !== block.number;
    const facts = continues ? 0 : block.facts;
    const liveIns = continues ? [] : [...block.liveIns].flatMap((register) => writer.lanesOf(register));
    const isPad = (facts & BlockFact.LandingPad) !== 0;
    const part: PluginBlock = {
      number,
      firstLine: writer.origins.length,
      endPosition: this.position + end,
      successors: successors.map(({ block: to, weight }) => ({ number: request.blocks[to].number, weight })),
      liveIns: isPad ? [] : liveIns.map(({ register, view }) => view.names[bitOfRegister(register)].slice(1)),
      branchTargets: [],
      jumpTable: NONE,
      isAddressTaken: (facts & (BlockFact.MachineAddressTaken | BlockFact.IrAddressTaken)) !== 0,
      isLanding:
        isPad || (facts & (BlockFact.MachineAddressTaken | BlockFact.AsmGotoTarget)) === BlockFact.MachineAddressTaken,
      continues,
    };
    if (isPad) writer.addMarker(LANDING, 0, this.position, liveIns);
    let branches = false;
    for (let index = start; index < end; index++) {
      const instruction = block.instructions[index];
      const mask = index === cut ? this.maskToPads(instruction.mask, successors) : instruction.mask;
      writer.addInstruction(instruction, this.position + index, mask, index === cut);
      branches ||= index === cut || (instruction.facts & InstructionFact.Branches) !== 0;
      // The way back from a funclet goes through the unwinder.
      if (!instruction.branch || block.facts & BlockFact.LeavesFunclet) continue;
      for (const to of instruction.branch.targets) part.branchTargets.push(request.blocks[to].number);
      if (instruction.branch.jumpTable !== NONE) part.jumpTable = instruction.branch.jumpTable;
    }
    // A handler may outlast the only call that could reach it.
    if (!branches && successors.length > 1) writer.addMarker('FORK', OpcodeFact.Terminator, this.position + end);
    this.blocks.push(part);
    return part;
  }
}

/** The opcode of the line that defines what the unwinder delivers to a landing pad. */
export const LANDING = 'LANDING';

function viewsOf<Key extends string>(lists: Record<Key, { view(): Int32Array }>): Record<Key, Int32Array> {
  const columns = {} as Record<Key, Int32Array>;
  for (const key in lists) columns[key] = lists[key].view();
  return columns;
}

export function listFunction(request: Request, map: RegisterMap): PluginListing {
  const { machine } = map;
  const { name, stackAlignment, isAddressedFromTop, features, returnsTwice, optimizesSize } = request;
  const frame: Frame = {
    convention: 0,
    stackAlignment,
    isAddressedFromTop,
    features,
    reserved: reservedBy(map, request),
  };
  const classes = new Classes(request, map);
  const writer = new LineWriter(request, map, classes, frame);
  const lister = new Lister(request, map, writer);
  for (const block of request.blocks) lister.addBlock(block);
  const calleeSaved = unitsOfRegisters(map, request.calleeSaved);
  const clobbers = machine.table.banks.map(({ allocatable }, bank) => allocatable & ~calleeSaved[bank]);
  const { origins, namings, replaced, leftToLlvm } = writer;
  return {
    name,
    request,
    map,
    machine,
    target: { ...machine.table, classes: classes.all, conventions: [{ name: 'own', calleeSaved, clobbers }] },
    frame,
    returnsTwice,
    optimizesSize,
    blocks: lister.blocks,
    jumpTables: new Map(
      request.jumpTables.map((table, id) => [id, Array.from(table, (to) => request.blocks[to].number)]),
    ),
    lines: { count: origins.length, ...viewsOf(writer.lines) },
    mentions: { count: namings.length, ...viewsOf(writer.mentions) },
    masks: lister.masks,
    classes: writer.virtualClasses,
    facts: new PluginFacts(name, machine, writer, classes),
    origins,
    namings,
    replaced,
    leftToLlvm,
  };
}
