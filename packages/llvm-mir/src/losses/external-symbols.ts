/**
 * When llc reads an operand such as `&memcpy`, the function owns the name. The machine outliner copies the operand into
 * a new function, which is printed after the owner is freed. So where the outliner runs, the output declares each such
 * symbol in the module's IR, and the functions refer to that.
 */
const EXTERNAL_SYMBOL = /^(?!.*INLINEASM)(.*? )&(?=[\w.$"-])/gm;
const SYMBOL_NAME = /^(?!.*INLINEASM).*? &([\w.$-]+|"[^"\n]*")/gm;

/** It runs by default on functions compiled with -Oz, except on x86. */
export function mayBeOutlined(ir: string, triple = ''): boolean {
  return !/^(x86_64|amd64|i.86)/.test(triple) && /\bminsize\b/.test(ir);
}

/** IR for the symbols that the functions' text names and the module's IR lacks. */
export function declareSymbols(ir: string, functions: string): string {
  const indent = /\n( +)\S/.exec(ir)?.[1] ?? '';
  const missing = new Set(Array.from(functions.matchAll(SYMBOL_NAME), ([, name]) => name));
  for (const [, name] of ir.matchAll(/^ *(?:(?:declare|define) [^@\n]*)?@([\w.$-]+|"[^"\n]*")/gm)) missing.delete(name);
  return [...missing].map((name) => `${indent}declare void @${name}()\n`).join('');
}

export function referToSymbols(text: string): string {
  return text.replace(EXTERNAL_SYMBOL, '$1@');
}
