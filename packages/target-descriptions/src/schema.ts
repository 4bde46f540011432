import { MAX_BANK_REGISTERS, MAX_SHORT_FORMS } from '@spillway/ir/internal';
import { z } from 'zod';

export const FORMAT_VERSION = 1;
const MAX_BYTES = 4096;

function isRegularExpression(source: string): boolean {
  try {
    new RegExp(source);
    return true;
  } catch {
    return false;
  }
}

const text = z.string().min(1);
const name = z.string().regex(/^[^\s,:=()[\]{}"#;]+$/, 'a name is one word, without commas, colons or brackets');
const names = z.array(name);
const pattern = text.refine(isRegularExpression, 'this is not a regular expression');
const size = z.int().min(1).max(MAX_BYTES);
const alignment = size.refine((bytes) => (bytes & (bytes - 1)) === 0, 'an alignment is a power of two');
const units = z.literal([1, 2, 4], 'a value takes 1, 2 or 4 registers');
const cost = z.number().positive();

function template(...holes: string[]): z.ZodString {
  const wanted = holes.map((hole) => `{${hole}}`);
  return text.refine((code) => wanted.every((hole) => code.includes(hole)), `the code needs ${wanted.join(' and ')}`);
}

const part = z.strictObject({
  name,
  offset: z.int().min(0).max(MAX_BYTES).optional(),
  size,
  units: units.optional().describe('For a wide register or a piece of one, how many registers of the bank it has.'),
  onRequest: z.boolean().optional().describe('Listings use its names only for operands that ask for the part.'),
  names: z
    .union([z.array(name.nullable()), template('')])
    .describe('Its name in each register (null where there is none), or a template with {} for the register.'),
});

const bank = z.strictObject({
  name,
  registers: names
    .min(1)
    .max(MAX_BANK_REGISTERS, `a bank holds at most ${MAX_BANK_REGISTERS} registers`)
    .describe('In order of preference.'),
  size: size.optional().describe('Bytes in each register. A class that needs more is refused.'),
  aliases: names.optional().describe('A second name for each register.'),
  parts: z.array(part).max(100).optional(),
  canSwap: z.boolean().optional().describe('By default, whether each of its transfers has a swap.'),
});

const registerClass = z.strictObject({
  name,
  bank: name,
  size: size.describe('Bytes that a move, store or reload carries.'),
  alignment: alignment.optional().describe('By default, the largest power of two that divides the size.'),
  units: units.optional().describe('How many aligned registers a value takes. By default as its part has, or 1.'),
  members: names.min(1).optional().describe('By default, every register of the bank that has the part.'),
  except: names.optional(),
  part: name.optional().describe('The part whose names instructions use for this class.'),
});

const convention = z.strictObject({
  name,
  calleeSaved: names.describe('Registers that a function saves before it writes them. Calls destroy all others.'),
  alsoClobbered: names.optional().describe('Callee-saved registers that calls destroy too, such as a link register.'),
});

const transfer = z.strictObject({
  bank: name,
  size,
  feature: name.optional(),
  alignment: alignment.optional(),
  move: template('from', 'to'),
  store: template('from', 'slot'),
  reload: template('to', 'slot'),
  swap: template('from', 'to').optional(),
});

const rematerialization = z.strictObject({
  match: pattern,
  after: pattern.optional(),
  flagSafe: template('to').optional(),
  twoSteps: z.boolean().optional().describe('It becomes two instructions, unless it makes a number of 16 bits.'),
  load: z.boolean().optional(),
  without: name.optional().describe('The rule does not apply where the processor has this feature.'),
});

const fold = z.strictObject({
  match: pattern,
  operands: z.array(z.int().min(0)).min(1).max(2),
  to: text,
  size: size.optional(),
  alignment: alignment.optional(),
  addressFirst: z.boolean().optional(),
  append: text.optional(),
});

const shortForm = z.strictObject({
  saves: size.describe('Bytes.'),
  registers: names.optional().describe('Every operand must be in one of these. By default any will do.'),
  tied: z.literal(['first', 'either']).optional().describe('The result must be in the register of that input.'),
  transfers: z.boolean().optional().describe('Stores and reloads have this form too.'),
  for: z
    .array(
      z.strictObject({
        match: pattern,
        operands: z.int().min(1).optional().describe('How many allocatable registers the instruction names.'),
        immediate: z
          .array(z.int())
          .min(2)
          .max(3)
          .optional()
          .describe('The least, the most, and what it is a multiple of.'),
        stack: z.boolean().optional().describe('Whether the instruction names the stack.'),
      }),
    )
    .optional()
    .describe("LLVM's instructions that have the form."),
});

const byteCount = z.number().positive().max(MAX_BYTES);
const encoding = z.strictObject({
  feature: name.optional().describe('Under LLVM, a function gets the last encoding whose feature its processor has.'),
  sizes: z.strictObject({
    move: byteCount,
    load: byteCount,
    store: byteCount,
    rematerialize: byteCount,
    jump: byteCount,
    save: byteCount,
  }),
  shortForms: z.array(shortForm).max(MAX_SHORT_FORMS).optional(),
});

export const llvmSchema = z.strictObject({
  pluginOnly: z.boolean().optional().describe('MIR text is refused, and all that only it needs may be left out.'),
  modules: z
    .array(z.strictObject({ triple: pattern, abi: pattern.optional(), convention: name, stackAlignment: alignment }))
    .min(1),
  classes: z.array(z.strictObject({ match: pattern, class: name })),
  unsupported: z.array(z.strictObject({ match: pattern, feature: text })),
  masks: z.array(
    z.strictObject({ match: pattern, convention: name, bank: name.optional(), preservedBytes: size.optional() }),
  ),
  functionConventions: z.array(z.strictObject({ marker: text, convention: name })),
  flagsRegister: name.optional(),
  parking: z
    .strictObject({ bank: name, registers: names })
    .optional()
    .describe("Registers outside the banks that can stand in for slots of the bank's values."),
  stackPointer: name,
  framePointer: name,
  basePointer: name,
  constantRegisters: names,
  zeroingParts: names,
  jump: template('block'),
  address: template('slot'),
  terminators: pattern,
  barriers: pattern,
  untied: pattern,
  unconstrained: pattern,
  commutable: pattern.optional(),
  commutableByCondition: pattern.optional(),
  truncating: pattern.optional(),
  plainLoads: pattern.optional(),
  constantMemory: pattern,
  unfoldable: pattern.optional(),
  folds: z.array(fold),
  threeAddress: z
    .array(z.strictObject({ match: pattern, immediate: z.int().optional(), code: template('to', 'first') }))
    .optional(),
});

export const descriptionSchema = z
  .strictObject({
    version: z.literal(FORMAT_VERSION, `this Spillway reads descriptions that start with "version: ${FORMAT_VERSION}"`),
    name,
    description: z.string().optional(),
    extends: text
      .refine((base) => base === base.trim(), 'there is a space around it')
      .optional()
      .describe('A built-in target, or the path of another description.'),
    banks: z.array(bank).max(64).optional(),
    classes: z.array(registerClass).max(4096).optional(),
    reserved: names.optional().describe('Registers that are never allocated. Adds to those of the base.'),
    conventions: z.array(convention).optional().describe('The first is the default.'),
    costs: z.strictObject({ load: cost, store: cost, move: cost, rematerialize: cost }).partial().optional(),
    encodings: z.array(encoding).min(1).optional().describe('Sizes of code. They replace those of the base.'),
    transfers: z.array(transfer).optional().describe('How to move, store, reload and swap.'),
    rematerializable: z.array(rematerialization).optional().describe('Instructions that can be repeated.'),
    llvm: llvmSchema.partial().optional().describe('Only for machines that LLVM compiles for.'),
  })
  .meta({ title: 'Spillway machine description' });

export type Description = z.infer<typeof descriptionSchema>;
export type BankDescription = z.infer<typeof bank>;
export type ClassDescription = z.infer<typeof registerClass>;

/** The JSON Schema of a description, for editors and other tools. */
export function descriptionJsonSchema(): object {
  return z.toJSONSchema(descriptionSchema);
}
