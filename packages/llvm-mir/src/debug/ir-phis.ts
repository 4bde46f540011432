/** A variable, or a fragment of it, in one copy of its function. The same in IR and in MIR. */
export function variableKey(variable: string, expression: string, location: string): string {
  return `${variable} ${/DW_OP_LLVM_fragment[^)]*/.exec(expression)?.[0] ?? ''} ${location}`;
}

const LABEL = /^[ \t]*("[^"]*"|[\w.$-]+):/;
const PHI = /^[ \t]*(%\S+) = phi /;
const INCOMING = /\[ ([^\s,]+)/g;
const RECORD = /#dbg_value\([^,%]*(%[^\s,]+), (!\d+), !DIExpression\(((?:DW_OP_LLVM_fragment[^)]*)?)\), (!\d+)\)/;

/**
 * Finds in a function's IR the variables that start a block as the phi of their own earlier values and of constants.
 * The keys are the block's name and the variable's key; each value tells whether a constant is among the inputs.
 */
export function findVariablePhis(functionIr: string): Map<string, boolean> {
  const phis = new Map<string, { block: string; inputs: string[] }>();
  const records: { block: string; value: string; key: string }[] = [];
  let block = '';
  for (const line of functionIr.split('\n')) {
    block = LABEL.exec(line)?.[1] ?? block;
    const phi = PHI.exec(line);
    if (phi) phis.set(phi[1], { block, inputs: Array.from(line.matchAll(INCOMING), ([, input]) => input) });
    const record = RECORD.exec(line);
    if (record) records.push({ block, value: record[1], key: variableKey(record[2], record[3], record[4]) });
  }
  const held = new Set(records.map(({ key, value }) => `${key} ${value}`));
  const found = new Map<string, boolean>();
  const seen = new Set<string>();
  for (const { block, value, key } of records) {
    const place = `${block} ${key}`;
    const phi = phis.get(value);
    if (!seen.has(place) && phi?.block === block) {
      const values = phi.inputs.filter((input) => input.startsWith('%'));
      if (values.every((input) => held.has(`${key} ${input}`))) found.set(place, values.length < phi.inputs.length);
    }
    seen.add(place);
  }
  return found;
}
