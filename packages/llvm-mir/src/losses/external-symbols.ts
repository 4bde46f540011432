/**
 * When llc reads an operand such as `&memcpy`, the function owns the name. The machine outliner copies the operand into
 * a new function, which is printed after the owner is freed. So where the outliner runs, the output declares each such
 * symbol in the module's IR, and the functions refer to that.
 */

/** The name is the group. The other choices pass over an `&` in inline assembly, in a string or on a special symbol. */
const EXTERNAL_SYMBOL = /INLINEASM.*|"[^"\n]*"|&_TLS_MODULE_BASE_|(?<= )&([\w.$-]+|"[^"\n]*")/g;

/** It runs by default on functions compiled with -Oz, except on x86. */
export function mayBeOutlined(ir: string, triple = ''): boolean {
  return !/^(x86_64|amd64|i.86)/.test(triple) && /\bminsize\b/.test(ir);
}

/** IR for the symbols that the functions' text names and the module's IR lacks. */
export function declareSymbols(ir: string, functions: string): string {
  const indent = /\n( +)\S/.exec(ir)?.[1] ?? '';
  const missing = new Set([...functions.matchAll(EXTERNAL_SYMBOL)].flatMap(([, name]) => name ?? []));
  for (const [, name] of ir.matchAll(/^ *(?:(?:declare|define) [^@\n]*)?@([\w.$-]+|"[^"\n]*")/gm)) missing.delete(name);
  return [...missing].map((name) => `${indent}declare void @${name}()\n`).join('');
}

export function referToSymbols(text: string): string {
  return text.replace(EXTERNAL_SYMBOL, (whole, name?: string) => (name ? `@${name}` : whole));
}
