/**
 * On x86-64, debug instructions refer to values by the number of the instruction that defines them. llc keeps the
 * numbers of phis in a table that MIR text leaves out, which would lose every variable that a loop or a branch changes.
 *
 * They are found again from two sides. The module's IR says that a variable starts a block as the phi of its own earlier
 * values. The MIR, put in SSA form, says which of the block's phis merges values that the variable is known to hold.
 * Where more than one phi fits equally well, the variable stays unknown. A phi that is found is a known value in turn,
 * so the search repeats, once for each level of nesting.
 */
import { ints } from '@spillway/arrays';
import { InstructionFlag, NONE, OperandFlag, type Block, type MachineFunction, type Value } from '@spillway/ir';
import { constructSsa } from '@spillway/ssa';
import { endLine } from '../listing.js';
import type { LoweredText } from '../parse/listing.js';
import { findVariablePhis, variableKey } from './ir-phis.js';
import type { LostPhi, TextBinding } from './text-binding.js';

const MAX_ROUNDS = 32;
/** Roots that are no value. */
const CONSTANT = -2;

const UNBOUND = { line: NONE, variable: '', firstBit: 0, endBit: 0 };

interface Claim {
  readonly block: Block;
  readonly key: string;
  readonly reference: string;
  readonly hasConstant: boolean;
}

function keyOf({ parts, variable }: TextBinding): string {
  const expression = parts.operands[parts.opcode === 'DBG_VALUE' ? 3 : 1] ?? '';
  const isPlain = /^!DIExpression\((DW_OP_LLVM_arg, 0(, )?)?(DW_OP_LLVM_fragment[^)]*)?\)$/.test(expression);
  return isPlain ? variableKey(variable, expression, parts.notes[0]?.replace('debug-location ', '')) : '';
}

/** A reference as `instruction,operand`. */
function referenceOf({ parts }: TextBinding): string | undefined {
  return /^dbg-instr-ref\((\d+), (\d+)\)$/
    .exec(parts.operands[2] ?? '')
    ?.slice(1)
    .join();
}

/** For each value, the one that it is a copy of in the end, or `CONSTANT`. */
function findRoots(ssa: MachineFunction): Int32Array {
  const root = ints(ssa.valueCount).map((_, value) => value);
  for (let instruction = 0; instruction < ssa.instructionCount; instruction++) {
    const first = ssa.operandStart[instruction];
    const flags = ssa.instructionFlags[instruction];
    if (flags & InstructionFlag.Copy) root[ssa.operandValue[first]] = ssa.operandValue[first + 1];
    else if (flags & InstructionFlag.Rematerializable) root[ssa.operandValue[first]] = CONSTANT;
  }
  for (let value = 0; value < root.length; value++) {
    // Unreachable code may copy in a circle.
    for (let steps = 0; root[value] >= 0 && root[root[value]] !== root[value] && steps < root.length; steps++) {
      root[value] = root[root[value]];
    }
  }
  return root;
}

class PhiSearch {
  private readonly ssa: MachineFunction;
  private readonly variable: Int32Array;
  private readonly root: Int32Array;
  private readonly substitutions = new Map<string, string>();
  private readonly valueOfReference = new Map<string, Value>();
  /** For each variable's key, the references and the arguments that it is bound to anywhere. */
  private readonly holdings = new Map<string, (string | Value)[]>();
  /** The phis that have no number yet. */
  private readonly unknown: Set<Value>;

  constructor(
    private readonly lowered: LoweredText,
    private readonly bindings: ReadonlyMap<number, TextBinding>,
  ) {
    ({ fn: this.ssa, variable: this.variable } = constructSsa(lowered.fn));
    this.root = findRoots(this.ssa);
    this.unknown = new Set(this.ssa.phiValue);
    const entry = /srcinst: (\d+), srcop: (\d+), dstinst: (\d+), dstop: (\d+)/g;
    for (const [, ...numbers] of lowered.listing.header.text('debugValueSubstitutions').matchAll(entry)) {
      this.substitutions.set(numbers.slice(0, 2).join(), numbers.slice(2).join());
    }
    this.readNumberedInstructions();
    for (const binding of bindings.values()) {
      const [argument = NONE] = binding.values;
      if (binding.parts.opcode === 'DBG_PHI') this.valueOfReference.set(`${binding.parts.operands[1]},0`, argument);
      const key = keyOf(binding);
      const held = referenceOf(binding) ?? argument;
      if (key !== '' && !this.holdings.get(key)?.push(held)) this.holdings.set(key, [held]);
    }
  }

  private readNumberedInstructions(): void {
    const { listing, instructionLine, operands } = this.lowered;
    const { lines, mentions, source } = listing;
    for (let instruction = 1; instruction < this.ssa.instructionCount; instruction++) {
      const line = instructionLine[instruction];
      const number = /debug-instr-number (\d+)/.exec(source.text.slice(lines.operandsEnd[line], lines.end[line]))?.[1];
      for (let mention = lines.mentionStart[line]; number && mention < lines.mentionStart[line + 1]; mention++) {
        const operand = operands.ofMention[mention];
        if (operand === NONE || (operands.flags[operand] & OperandFlag.Def) === 0) continue;
        this.valueOfReference.set(`${number},${mentions.position[mention]}`, this.ssa.operandValue[operand]);
      }
    }
  }

  private resolve(reference: string): Value | undefined {
    for (let steps = 0; this.substitutions.has(reference) && steps < this.substitutions.size; steps++) {
      reference = this.substitutions.get(reference) as string;
    }
    return this.valueOfReference.get(reference);
  }

  /** The references at the head of each block that lead nowhere, and that the IR explains as phis. */
  private findClaims(): Claim[] {
    const { listing } = this.lowered;
    const variablePhis = findVariablePhis(listing.ir);
    const claims: Claim[] = [];
    // One block of the IR may have become several, and its phis are in the first.
    const blocks = [...listing.blocks.entries()].sort(([, a], [, b]) => a.number - b.number);
    const seen = new Set<string>();
    for (const [block, { label, firstLine }] of blocks) {
      const name = /^bb\.\d+\.([^\s:]+)|%ir-block\.("[^"]*"|[\w.$-]+)/.exec(label)?.slice(1).join('');
      if (name === undefined || seen.has(name)) continue;
      seen.add(name);
      const keys = new Set<string>();
      for (let line = firstLine; line < endLine(listing, block) && this.bindings.has(line); line++) {
        const binding = this.bindings.get(line) as TextBinding;
        const [key, reference] = [keyOf(binding), referenceOf(binding)];
        const hasConstant = variablePhis.get(`${name} ${key}`);
        const isLost =
          reference?.endsWith(',0') && !this.substitutions.has(reference) && !this.valueOfReference.has(reference);
        if (reference && isLost && hasConstant !== undefined && !keys.has(key)) {
          claims.push({ block, key, reference, hasConstant });
        }
        keys.add(key);
      }
    }
    return claims;
  }

  /** How many of the phi's inputs the variable is known to hold; 0 if one is known to be something else. */
  private evidenceFor(phi: number, held: ReadonlySet<Value>, hasConstant: boolean): number {
    const { ssa, root, unknown } = this;
    const inputs = [...ssa.phiInputValue.subarray(ssa.phiInputStart[phi], ssa.phiInputStart[phi + 1])].map(
      (input) => root[input],
    );
    if (!unknown.has(ssa.phiValue[phi]) || inputs.includes(CONSTANT) !== hasConstant) return 0;
    if (inputs.some((input) => input !== CONSTANT && !held.has(input) && !unknown.has(input))) return 0;
    return inputs.filter((input) => input !== CONSTANT && held.has(input)).length;
  }

  private bestPhi({ block, key, hasConstant }: Claim): Value {
    const { ssa } = this;
    const values = this.holdings.get(key)?.map((own) => (typeof own === 'string' ? this.resolve(own) : own)) ?? [];
    const held = new Set(values.map((value) => this.root[value ?? NONE]));
    let best: Value = NONE;
    let most = 0;
    for (let phi = ssa.phiStart[block]; phi < ssa.phiStart[block + 1]; phi++) {
      const evidence = this.evidenceFor(phi, held, hasConstant);
      if (evidence >= most) best = evidence > most ? ssa.phiValue[phi] : NONE;
      most = Math.max(most, evidence);
    }
    return best;
  }

  run(): Map<Block, LostPhi[]> {
    const found = new Map<Block, LostPhi[]>();
    let claims = this.findClaims();
    for (let round = 0, count = Infinity; round < MAX_ROUNDS && claims.length < count; round++) {
      count = claims.length;
      const choices = claims.map((claim) => this.bestPhi(claim));
      // Two numbers for one phi, or two phis for one number, show that a choice is wrong.
      const partners = new Map<string | Value, Set<string | Value>>();
      claims.forEach(({ reference }, index) => {
        if (choices[index] === NONE) return;
        partners.set(reference, (partners.get(reference) ?? new Set()).add(choices[index]));
        partners.set(choices[index], (partners.get(choices[index]) ?? new Set()).add(reference));
      });
      claims.forEach(({ block, reference }, index) => {
        const phi = choices[index];
        if (partners.get(reference)?.size !== 1 || partners.get(phi)?.size !== 1 || !this.unknown.delete(phi)) return;
        this.valueOfReference.set(reference, phi);
        const lost = { ...UNBOUND, number: reference.split(',')[0], values: [this.variable[phi]] };
        found.set(block, [...(found.get(block) ?? []), lost]);
      });
      claims = claims.filter(({ reference }) => !this.valueOfReference.has(reference));
    }
    return found;
  }
}

export function findLostPhis(lowered: LoweredText, bindings: ReadonlyMap<number, TextBinding>): Map<Block, LostPhi[]> {
  return lowered.listing.ir.includes(' = phi ') ? new PhiSearch(lowered, bindings).run() : new Map();
}
