import { bankOfRegister, InputError, maskOfRegister, NONE, type RegisterClass } from '@spillway/ir';
import type { Register, RegisterMask } from '@spillway/ir';
import type { TableClass } from '@spillway/target-descriptions';
import type { LlvmClass, View } from '../machine/machine.js';
import type { Lane, RegisterMap } from './register-map.js';
import type { LlvmRegister, Request } from './request.js';

/** How an operand of some class and subregister lies in the values that stand for its virtual register. */
export interface Shape {
  /** What each of those values is, and how many there are: several for a tuple. */
  readonly value: LlvmClass;
  readonly valueCount: number;
  /** The operand names `count` of them from `first` on, each by `view`. */
  readonly first: number;
  readonly count: number;
  readonly view: View;
  /** For a piece of a wide value, the units before it. */
  readonly offset: number;
}

/** Where an instruction lets an operand be. */
export interface Places {
  /** For each value that the operand names, the registers that it may have. */
  readonly masks: readonly RegisterMask[];
  /** LLVM's register for the operand, by that of its first value. */
  readonly registers: ReadonlyMap<Register, LlvmRegister>;
}

function areConsecutive(lanes: readonly Lane[]): boolean {
  const [head] = lanes;
  return lanes.every(
    ({ register, view }, index) => view === head.view && register === head.register + index * view.units,
  );
}

/** Turns LLVM's classes into the allocator's. The description's come first, and the function's own are added. */
export class Classes {
  readonly all: TableClass[];
  private readonly shapes: (Shape | undefined)[] = [];
  private readonly places = new Map<Shape, Map<number, Places>>();

  constructor(
    private readonly request: Request,
    private readonly map: RegisterMap,
  ) {
    this.all = [...map.machine.table.classes];
  }

  /** Undefined for a class that the description has no registers for. */
  shapeOf(index: number): Shape | undefined {
    return (this.shapes[index] ??= this.findShape(index));
  }

  refuse(index: number): never {
    const { machine } = this.map;
    const { name } = this.request.classes[index];
    const feature = machine.unsupportedFeature(name.toLowerCase());
    const cause = feature ? `${feature} are not supported` : `${machine.table.name} has no such registers`;
    throw new InputError(`${this.request.name}: register class ${name}: ${cause}`);
  }

  placesOf(shape: Shape, allowed: number): Places {
    let known = this.places.get(shape);
    if (!known) this.places.set(shape, (known = new Map<number, Places>()));
    let places = known.get(allowed);
    if (!places) known.set(allowed, (places = this.findPlaces(shape, allowed)));
    return places;
  }

  /** The class that is like `like` but for its members. */
  withMembers(like: RegisterClass, members: RegisterMask): RegisterClass {
    const { all } = this;
    const model = all[like];
    const { allocatable } = this.map.machine.table.banks[model.bank];
    const suits = (info: TableClass): boolean => ((info.members ^ members) & allocatable) === 0;
    if (suits(model)) return like;
    const { bank, size, units } = model;
    const found = all.findIndex(
      (info) => info.bank === bank && info.size === size && info.units === units && suits(info),
    );
    return found >= 0
      ? found
      : all.push({ ...model, name: `${model.name}.${(members >>> 0).toString(16)}`, members }) - 1;
  }

  /** The shape of a physical register that is to be treated as virtual. */
  shapeOfLane({ view }: Lane): Shape {
    const registerClass = this.map.machine.carrier(view.bank, view.size, view.units);
    const value = { name: '', registerClass, view, width: view.size };
    return { value, valueCount: 1, first: 0, count: 1, view, offset: 0 };
  }

  private findShape(index: number): Shape | undefined {
    const { lanes } = this.map;
    const own = this.request.classes[index];
    const whole = own.whole === NONE ? own : this.request.classes[own.whole];
    const example = whole.members.findIndex((member) => lanes[member].length > 0 && areConsecutive(lanes[member]));
    if (example < 0) return undefined;
    const all = lanes[whole.members[example]];
    const named = lanes[own.members[example]];
    const value =
      own === whole ? this.describeValue(index, all[0], whole.spillSize / all.length) : this.shapeOf(own.whole)?.value;
    if (!value || named.length === 0 || !areConsecutive(named)) return undefined;
    const distance = named[0].register - all[0].register;
    return {
      value,
      valueCount: all.length,
      first: Math.floor(distance / value.view.units),
      count: named.length,
      view: own === whole ? value.view : named[0].view,
      offset: distance % value.view.units,
    };
  }

  /** One name may serve values of several sizes, as xmm0 does, and then the size picks the view. */
  private describeValue(index: number, lane: Lane, spillSize: number): LlvmClass | undefined {
    const { machine } = this.map;
    const { classes } = machine.table;
    const number = this.map.numberIn(lane.view, lane.register);
    const alike = [...classes.keys()]
      .filter((at) => classes[at].bank === lane.view.bank)
      .filter((at) => this.map.numberIn(machine.viewOfClass(at), lane.register) === number)
      .sort((a, b) => classes[a].size - classes[b].size);
    const fitting = alike.find((at) => classes[at].size >= spillSize);
    const view = fitting === undefined ? lane.view : machine.viewOfClass(fitting);
    const width = Math.min(view.size, fitting === undefined ? spillSize : classes[fitting].size);
    const registerClass = machine.carrier(view.bank, width, view.units);
    // Otherwise a spill would lose some of the value.
    if (registerClass === NONE || classes[registerClass].size < Math.max(width, spillSize) || view.offset > 0)
      return undefined;
    return { name: this.request.classes[index].name, registerClass, view, width };
  }

  private findPlaces(shape: Shape, allowed: number): Places {
    const { units, bank } = shape.value.view;
    const masks = new Array<RegisterMask>(shape.count).fill(0);
    const registers = new Map<Register, LlvmRegister>();
    for (const member of this.request.classes[allowed].members) {
      const lanes = this.map.lanes[member];
      if (lanes.length !== shape.count || !areConsecutive(lanes)) continue;
      const { register, view } = lanes[0];
      const first = register - shape.offset;
      const isAlike = view.offset === shape.view.offset && view.units === shape.view.units;
      if (!isAlike || bankOfRegister(first) !== bank || first % units !== 0 || registers.has(first)) continue;
      registers.set(first, member);
      lanes.forEach((_, index) => (masks[index] |= maskOfRegister(first + index * units)));
    }
    return { masks, registers };
  }
}
