import { bytes } from '@spillway/arrays';
import { mapOwned } from '../build/draft.js';
import { INSTRUCTION_SWITCHES, OPERAND_SWITCHES } from '../build/specs.js';
import { formsIn } from '../encoding.js';
import { InstructionFlag, OperandFlag, type MachineFunction } from '../function.js';
import { NONE, type Block, type Instruction, type Operand, type Phi, type Value } from '../ids.js';
import { registersOf } from '../register-sets.js';
import { registerName, type RegisterSet, type Target } from '../target.js';
import { SIR_VERSION } from './parse.js';
import { quoteName } from './scanner.js';

const VALUES_PER_LINE = 8;

/** A distinct label for each of `count` things. */
export function labelsOf(names: readonly (string | undefined)[], count: number): string[] {
  const taken = new Set<string>();
  return Array.from({ length: count }, (_, index) => {
    const name = names[index] ?? String(index);
    const label = taken.has(name) ? `${quoteName(name)}~${index}` : quoteName(name);
    taken.add(name);
    return label;
  });
}

/** Leading definitions go before the opcode; the others keep their place among the uses. */
export function formatInstruction(
  fn: MachineFunction,
  opcode: string,
  operands: readonly Operand[],
  format: (operand: Operand) => string,
): string {
  const defines = (operand: Operand): boolean => (fn.operandFlags[operand] & OperandFlag.Def) !== 0;
  let leading = 0;
  while (leading < operands.length && defines(operands[leading])) leading++;
  const results = operands.slice(0, leading).map(format).join(', ');
  const rest = operands.slice(leading).map((operand) => (defines(operand) ? 'def ' : '') + format(operand));
  return `${results && `${results} = `}${opcode}${rest.length > 0 ? ' ' : ''}${rest.join(', ')}`;
}

function bracketed(attributes: readonly string[]): string {
  return attributes.length > 0 ? `[${attributes.join(', ')}]` : '';
}

class FunctionPrinter {
  private readonly values: readonly string[];
  private readonly blocks: readonly string[];
  private readonly clobbers: readonly string[];
  private readonly defined: Uint8Array;
  /** A reader numbers values in the order of their first mention. */
  private nextUnmentioned = 0;
  private mentionedInOrder = true;

  constructor(
    private readonly fn: MachineFunction,
    private readonly target: Target,
  ) {
    this.defined = bytes(fn.valueCount);
    this.values = labelsOf(fn.valueNames, fn.valueCount);
    this.blocks = labelsOf(fn.blockNames, fn.blockCount);
    this.clobbers = fn.clobberSets.map((set) => {
      const registers = this.registers(set);
      const convention = target.conventions.find(({ clobbers }) => this.registers(clobbers) === registers);
      return convention ? `!calls(${quoteName(convention.name)})` : `!clobbers(${registers})`;
    });
  }

  print(): string {
    const { fn, target } = this;
    const reserved = this.registers(fn.reserved);
    const header = [`function ${quoteName(fn.name)}`];
    if (fn.convention !== 0) header.push(`!convention(${quoteName(target.conventions[fn.convention].name)})`);
    if (reserved) header.push(`!reserved(${reserved})`);
    if (fn.returnsTwice) header.push('!returns-twice');
    if (fn.objective === 'size') header.push('!objective(size)');
    if (fn.encoding) header.push(`!encoding(${fn.encoding})`);
    const body = this.blocks.map((_, block) => this.block(block)).join('');
    return `${header.join(' ')} {\n${this.declarations()}${body}}\n`;
  }

  private declarations(): string {
    if (this.mentionedInOrder && !this.defined.includes(0)) return '';
    const all = this.values.map((_, value) => this.classed(value));
    let text = '';
    for (let first = 0; first < all.length; first += VALUES_PER_LINE) {
      text += `  values ${all.slice(first, first + VALUES_PER_LINE).join(', ')}\n`;
    }
    return text;
  }

  private registers(set: RegisterSet): string {
    return registersOf(this.target, set)
      .map((register) => quoteName(registerName(this.target, register)))
      .join(', ');
  }

  private classed(value: Value): string {
    const kind = this.fn.valueIsReference?.[value] ? ':reference' : '';
    return `%${this.values[value]}:${quoteName(this.target.classes[this.fn.valueClass[value]].name)}${kind}`;
  }

  private value(value: Value, defines: boolean): string {
    if (value === NONE) return 'undef';
    if (value > this.nextUnmentioned) this.mentionedInOrder = false;
    if (value === this.nextUnmentioned) this.nextUnmentioned++;
    if (!defines || this.defined[value]) return `%${this.values[value]}`;
    this.defined[value] = 1;
    return this.classed(value);
  }

  private block(block: Block): string {
    const { fn } = this;
    const count = fn.blockCounts ? ` !count(${fn.blockCounts[block]})` : '';
    const lines = [
      ...mapOwned(fn.phiStart, block, (phi) => this.phi(phi)),
      ...mapOwned(fn.instructionStart, block, (instruction) => this.instruction(instruction)),
    ];
    if (fn.edgeStart[block] < fn.edgeStart[block + 1]) lines.push(this.edges(block));
    return `${this.blocks[block]}:${count}\n${lines.map((line) => `  ${line}\n`).join('')}`;
  }

  private phi(phi: Phi): string {
    const { fn } = this;
    const result = this.value(fn.phiValue[phi], true);
    const inputs = mapOwned(fn.phiInputStart, phi, (input) => {
      return ` ${this.blocks[fn.phiInputBlock[input]]} ${this.value(fn.phiInputValue[input], false)}`;
    });
    return `${result} = phi${inputs.join(',')}`;
  }

  private edges(block: Block): string {
    const { fn } = this;
    const probabilities = fn.edgeProbability.subarray(fn.edgeStart[block], fn.edgeStart[block + 1]);
    const even = probabilities.every((probability) => probability === 1 / probabilities.length);
    const edges = mapOwned(fn.edgeStart, block, (edge) => {
      const attributes = even ? [] : [`probability ${fn.edgeProbability[edge]}`];
      if (fn.edgeUnsplittable[edge]) attributes.push('unsplittable');
      return this.blocks[fn.edgeTarget[edge]] + bracketed(attributes);
    });
    return `-> ${edges.join(', ')}`;
  }

  private instruction(instruction: Instruction): string {
    const { fn } = this;
    const name = fn.opcodeNames[fn.opcode[instruction]];
    let flags = fn.instructionFlags[instruction];
    const keyword = name === 'phi' || (name === 'copy' && !(flags & InstructionFlag.Copy));
    if (name === 'copy') flags &= ~InstructionFlag.Copy;
    const operands = mapOwned(fn.operandStart, instruction, (operand) => operand);
    const opcode = keyword ? JSON.stringify(name) : quoteName(name);
    let text = formatInstruction(fn, opcode, operands, (operand) => this.operand(operand, operands[0]));
    for (const { flag, word } of INSTRUCTION_SWITCHES) if (flags & flag) text += ` !${word}`;
    if (fn.instructionForms?.[instruction])
      text += ` !short-forms(${formsIn(fn.instructionForms[instruction]).join(', ')})`;
    const clobbers = fn.instructionClobbers[instruction];
    return clobbers === NONE ? text : `${text} ${this.clobbers[clobbers]}`;
  }

  private operand(operand: Operand, first: Operand): string {
    const { fn, target } = this;
    const value = fn.operandValue[operand];
    const defines = (fn.operandFlags[operand] & OperandFlag.Def) !== 0;
    const { name, bank } = target.classes[fn.operandClass[operand]];
    const attributes: string[] = [];
    if (value === NONE || fn.valueClass[value] !== fn.operandClass[operand])
      attributes.push(`class ${quoteName(name)}`);
    if (fn.operandFixed[operand] !== NONE)
      attributes.push(`fixed ${quoteName(registerName(target, fn.operandFixed[operand]))}`);
    if (fn.operandPart[operand] !== NONE)
      attributes.push(`part ${quoteName(target.banks[bank].parts[fn.operandPart[operand]].name)}`);
    if (defines && fn.operandTie[operand] !== NONE) attributes.push(`tied ${fn.operandTie[operand] - first}`);
    for (const { flag, word } of OPERAND_SWITCHES) if (fn.operandFlags[operand] & flag) attributes.push(word);
    const hint = fn.operandHint?.[operand] ?? NONE;
    if (hint !== NONE) attributes.push(`hint ${quoteName(registerName(target, hint))}`);
    const fixedSlot = fn.fixedSlotNames?.[fn.operandFixedSlot?.[operand] ?? NONE];
    if (fixedSlot !== undefined) attributes.push(`fixed-slot ${quoteName(fixedSlot)}`);
    const follows = fn.operandFollows?.[operand] ?? NONE;
    if (follows !== NONE) attributes.push(`follows ${follows - first}`);
    if (fn.operandMemorySize?.[operand]) attributes.push(`memory-size ${fn.operandMemorySize[operand]}`);
    if (fn.operandMemoryAlignment?.[operand]) attributes.push(`memory-alignment ${fn.operandMemoryAlignment[operand]}`);
    return this.value(value, defines) + bracketed(attributes);
  }
}

/** A `.sir` file that `parseSir` reads back as the same functions, with the same numbering. */
export function printSir(functions: readonly MachineFunction[], target: Target): string {
  const header = `sir ${SIR_VERSION}\ntarget ${quoteName(target.name)}\n`;
  return [header, ...functions.map((fn) => new FunctionPrinter(fn, target).print())].join('\n');
}
