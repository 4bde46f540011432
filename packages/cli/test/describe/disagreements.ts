import { allocatableRegisters, bitOfRegister, classMembers, registersOf, bankOfRegister } from '@spillway/ir';

/** Where every class names a part, the registers' own names are only labels, and the widest such part stands in. */
function withLlvmNames({ classes }, bank, index) {
  const own = classes.filter((info) => info.bank === index);
  if (own.some(({ part }) => !part)) return bank;
  const named = bank.parts.filter(({ name }) => own.some(({ part }) => part === name));
  const [widest] = named.sort((a, b) => b.size - a.size);
  return { ...bank, registers: bank.registers.map((name, bit) => widest.names[bit] ?? name) };
}

/** Where a target's table says something else than LLVM's, as `spillway describe --json` prints them. */
export function disagreements(given, facts, conventionName) {
  const table = { ...given, banks: given.banks.map((bank, index) => withLlvmNames(given, bank, index)) };
  const found = [];
  const numbers = new Map(facts.registers.map(({ name }, number) => [name, number]));
  const of = (name) => facts.registers[numbers.get(name)];
  const piece = (whole, name) => of(whole).subregisters.find(({ register }) => register === numbers.get(name));
  const overlap = (a, b) => a === b || piece(a, b) !== undefined || piece(b, a) !== undefined;
  const nameOf = (register) => table.banks[bankOfRegister(register)].registers[bitOfRegister(register)];

  const names = table.banks.flatMap(({ registers, parts }) => [...registers, ...parts.flatMap(({ names }) => names)]);
  for (const name of [...names, table.llvm.flagsRegister]) if (name && !of(name)) found.push(`${name} does not exist`);
  if (found.length > 0) return found;

  const free = new Set(table.banks.flatMap((_, bank) => allocatableRegisters(table, bank)).map(nameOf));
  for (const { registers, parts } of table.banks) {
    for (const name of registers) {
      if (free.has(name) === of(name).isReserved) found.push(`${name} is ${free.has(name) ? 'free' : 'reserved'}`);
    }
    for (const { names, offset, size, units = 1 } of parts) {
      names.forEach((name, bit) => {
        if (name === null) return;
        const own = registers.slice(bit, bit + units);
        if (!own.every((unit) => overlap(unit, name))) return found.push(`${name} is not of ${own.join(', ')}`);
        const { firstBit, bits } = piece(own[0], name) ?? { firstBit: -1, bits: -1 };
        if (firstBit >= 0 && firstBit !== offset * 8) found.push(`${name} is not at byte ${offset}`);
        if (bits >= 0 && bits !== size * 8) found.push(`${name} does not have ${size} bytes`);
      });
    }
  }

  table.classes.forEach(({ name, bank, part, size }, index) => {
    const { registers, parts } = table.banks[bank];
    const view = parts.find((own) => own.name === part);
    const spelling = view?.names ?? registers;
    const members = classMembers(table, index)
      .filter((member) => free.has(nameOf(member)))
      .map((member) => numbers.get(spelling[bitOfRegister(member)]));
    // A class may carry more than its part, as x86's bytes move in words.
    const alike = facts.classes.filter(({ spillSize }) => spillSize === Math.min(size, view?.size ?? size));
    if (!alike.some(({ order }) => members.every((member) => order.includes(member)))) {
      found.push(`no class of ${size} bytes has the members of ${name}`);
    }
  });

  const convention = table.conventions.find(({ name }) => name === conventionName);
  const saved = registersOf(table, convention.calleeSaved).map(nameOf);
  for (const name of free) {
    const isSaved = facts.calleeSaved.some((number) => overlap(name, facts.registers[number].name));
    if (isSaved !== saved.includes(name)) found.push(`${name} is ${isSaved ? 'not ' : ''}callee-saved`);
  }

  for (const { order, types } of facts.classes.filter(({ types }) => types.some((type) => type.isHome))) {
    const lacking = order
      .map((number) => facts.registers[number])
      .filter(({ name, isReserved }) => !isReserved && !names.some((own) => own && overlap(own, name)));
    if (lacking.length > 0)
      found.push(`${lacking.map(({ name }) => name).join(', ')} for ${types[0].name} are missing`);
  }
  if (!overlap(table.llvm.stackPointer, facts.registers[facts.stackPointer].name))
    found.push('the stack pointer differs');
  const { stackAlignment } = table.llvm.modules.find((rule) => rule.convention === conventionName);
  if (stackAlignment !== facts.stackAlignment) found.push(`the stack is not aligned to ${stackAlignment}`);
  return found;
}
