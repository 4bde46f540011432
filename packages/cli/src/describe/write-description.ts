import { InputError } from '@spillway/ir';
import type { MachineChoice } from './ask-llvm.js';
import type { Facts, LlvmRegister } from './facts.js';
import { findBanks } from './find-banks.js';
import { layOutBank, type LaidOutBank } from './lay-out-bank.js';
import { LlvmRegisters } from './llvm-registers.js';
import { comment, entry, list, scalar } from './yaml-text.js';

const CONVENTION = 'c';

/** clang rewrites these architectures' names by its other options. */
const SPELLINGS = [/(arm|thumb)(eb)?(v.*)?/, /i[3-6]86/, /mips(isa32r6)?/, /mips(isa32r6)?el/];

function triplePattern({ triple, architecture }: Facts): string {
  const [given] = triple.split('-');
  const family = SPELLINGS.find(({ source }) => new RegExp(`^${source}$`).test(given));
  return `(${family?.source ?? [...new Set([given, architecture])].join('|').replace(/[.+]/g, '\\$&')})(-.*)?`;
}

/** LLVM's classes name banks and classes, and one of them may span two banks. */
function uniqueNames(): (name: string) => string {
  const counts = new Map<string, number>();
  return (name) => {
    const count = (counts.get(name) ?? 0) + 1;
    counts.set(name, count);
    return count === 1 ? name : `${name}-${count}`;
  };
}

class DescriptionWriter {
  private readonly banks: readonly LaidOutBank[];
  private readonly units: readonly LlvmRegister[];

  constructor(private readonly llvm: LlvmRegisters) {
    const unique = uniqueNames();
    this.banks = findBanks(llvm).map((bank) => layOutBank(llvm, bank, unique(bank.leader.name)));
    this.units = this.banks.flatMap(({ registers }) => registers);
    if (this.banks.length === 0) throw new InputError(`LLVM has no registers to allocate for ${llvm.facts.triple}`);
  }

  sections(): string[][] {
    const { llvm, banks, units } = this;
    return [
      [...this.omissions(), '# prettier-ignore', 'banks:', ...banks.flatMap((bank) => this.bank(bank))],
      [
        ...comment("Those of a leaf function. The plugin adds each function's own, such as a frame pointer."),
        ...this.list(
          '',
          'reserved',
          units.filter((unit) => llvm.isReserved(unit)),
        ),
      ],
      this.classes(),
      this.convention(),
      [
        ...comment(
          'Guessed: LLVM has no such prices. There are no transfers, so registers are never swapped in place, and ' +
            'only what LLVM itself would repeat is rematerialised.',
        ),
        'costs: { load: 4, store: 4, move: 1, rematerialize: 1 }',
      ],
      this.llvmSection(),
    ];
  }

  private list(indent: string, key: string, registers: readonly (LlvmRegister | undefined)[]): string[] {
    const names = registers.map((register) => (register === undefined ? null : this.llvm.nameOf(register)));
    return list(indent, key, names);
  }

  private overlapsBanks(register: LlvmRegister): boolean {
    return this.units.some((unit) => this.llvm.contains(unit, register) || this.llvm.contains(register, unit));
  }

  private omissions(): string[] {
    const { llvm } = this;
    const noted = this.banks.flatMap(({ leftOut }) => leftOut);
    const isCovered = (own: LlvmRegister): boolean =>
      this.overlapsBanks(own) || noted.some((root) => llvm.contains(root, own) || llvm.contains(own, root));
    const lacking = new Set(
      llvm.facts.classes.flatMap((info) => llvm.freeMembers(info)).filter((own) => !isCovered(own)),
    );
    const smallest = [...lacking].filter((own) => !llvm.subregistersOf(own).some((piece) => lacking.has(piece)));
    const names = smallest.sort((a, b) => a - b).map((own) => llvm.nameOf(own));
    const isScalable = llvm.facts.classes.some(({ types }) => types.some((type) => type.isScalable && type.isLegal));
    const cause = 'Left out, as nothing shows that this processor has them and can spill them';
    return [
      ...(names.length > 0 ? comment(`${cause}: ${names.join(', ')}.`) : []),
      ...(isScalable ? comment('Scalable vectors are left out.') : []),
    ];
  }

  private bank({ name, size, registers, parts, notes }: LaidOutBank): string[] {
    return [
      ...notes.flatMap((note) => comment(note, '  ')),
      `  - name: ${scalar(name)}`,
      `    size: ${size}`,
      ...this.list('    ', 'registers', registers),
      ...(parts.length > 0 ? ['    parts:'] : []),
      ...parts.flatMap(({ part = '', offset, size, units, members }) => [
        `      - name: ${scalar(part)}`,
        ...(units > 1 ? [`        units: ${units}`] : []),
        ...(offset > 0 ? [`        offset: ${offset}`] : []),
        `        size: ${size}`,
        ...this.list('        ', 'names', members),
      ]),
    ];
  }

  private classes(): string[] {
    const unique = uniqueNames();
    return [
      ...comment(
        "One for each size of value. LLVM's narrower classes are left out: the plugin reports each operand's.",
      ),
      'classes:',
      ...this.banks.flatMap((bank) =>
        bank.classes.map(({ name, size, alignment, view }) =>
          entry('  ', {
            name: unique(name),
            bank: bank.name,
            size,
            alignment: alignment === (size & -size) ? undefined : alignment,
            part: view.part,
          }),
        ),
      ),
    ];
  }

  private convention(): string[] {
    const { llvm } = this;
    const { registers, calleeSaved, returnAddress } = llvm.facts;
    const free = this.units.filter((unit) => !llvm.isReserved(unit));
    const saved = free.filter((unit) => llvm.isCalleeSaved(unit));
    const lost = saved.filter((unit) => !registers[unit].survivesCalls || llvm.contains(unit, returnAddress));
    const others = free.filter((unit) => !saved.includes(unit));
    const note = (text: string, units: readonly LlvmRegister[]): string[] =>
      units.length === 0 ? [] : comment(`${text}: ${units.map((unit) => llvm.nameOf(unit)).join(', ')}.`);
    return [
      ...comment("The C convention, for .sir and the builder. The plugin takes each function's and call's from LLVM."),
      ...note(
        'Left out, as only a part is saved',
        others.filter((unit) => calleeSaved.some((part) => llvm.contains(unit, part))),
      ),
      ...note(
        'Left out, as they survive calls without being saved',
        others.filter((unit) => registers[unit].survivesCalls),
      ),
      'conventions:',
      `  - name: ${CONVENTION}`,
      ...this.list('    ', 'calleeSaved', saved),
      ...(lost.length > 0 ? this.list('    ', 'alsoClobbered', lost) : []),
    ];
  }

  /** Of the unallocated registers that are compared into or branched on, the one that most opcodes write. */
  private flagsRegister(): string[] {
    const [flags] = this.llvm.facts.registers
      .filter((own, number) => own.writers > 0 && (own.isReserved || !this.overlapsBanks(number)))
      .filter(({ comparisons, branches }) => comparisons + branches > 0)
      .sort((a, b) => b.writers - a.writers);
    if (!flags) return comment('No flags register was found.', '  ');
    return [
      ...comment(`Guessed: ${flags.writers} opcodes write it, and ${flags.readers} read it.`, '  '),
      `  flagsRegister: ${scalar(flags.name)}`,
    ];
  }

  private llvmSection(): string[] {
    const { facts } = this.llvm;
    const stated = facts.stackPointer || facts.frameRegister;
    if (!stated) throw new InputError(`${facts.triple} has no stack to spill to`);
    const stackPointer = this.units.find((unit) => this.llvm.contains(unit, stated)) ?? stated;
    return [
      'llvm:',
      '  pluginOnly: true',
      '  modules:',
      entry('    ', { triple: triplePattern(facts), convention: CONVENTION, stackAlignment: facts.stackAlignment }),
      ...this.flagsRegister(),
      ...(facts.stackPointer ? [] : comment("Guessed: it addresses a leaf function's frame.", '  ')),
      `  stackPointer: ${scalar(this.llvm.nameOf(stackPointer))}`,
    ];
  }
}

/** A machine description in YAML. Its comments say what was guessed or left out. */
export function writeDescription(facts: Facts, choice: MachineChoice, name: string): string {
  const { triple, cpu, features, abi } = choice;
  const options = Object.entries({ cpu, features, abi }).flatMap(([key, value]) => (value ? `--${key}=${value}` : []));
  const head = [
    ...comment(`Written from LLVM's register tables by: spillway describe ${[triple, ...options].join(' ')}`),
    'version: 1',
    `name: ${scalar(name)}`,
    `description: The registers of ${[triple, cpu, features].filter(Boolean).join(', ')}, as LLVM knows them.`,
  ];
  const sections = [head, ...new DescriptionWriter(new LlvmRegisters(facts)).sections()];
  return sections.map((lines) => `${lines.join('\n')}\n`).join('\n');
}
