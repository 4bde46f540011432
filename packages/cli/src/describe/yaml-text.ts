/** YAML with comments and filled lines, which a person can go on editing. */

const COLUMNS = 120;

function fill(words: readonly string[], first: string, later: string): string[] {
  const lines = [first + words[0]];
  for (const word of words.slice(1)) {
    if (lines[lines.length - 1].length + 1 + word.length > COLUMNS) lines.push(later + word);
    else lines[lines.length - 1] += ` ${word}`;
  }
  return lines;
}

export function scalar(text: string | null): string {
  if (text === null) return 'null';
  return /^(?!(null|true|false)$)[a-z_][\w-]*$/i.test(text) ? text : `'${text.replaceAll("'", "''")}'`;
}

export function comment(text: string, indent = ''): string[] {
  return fill(text.split(' '), `${indent}# `, `${indent}# `);
}

export function list(indent: string, key: string, items: readonly (string | null)[]): string[] {
  const text = `[${items.map(scalar).join(', ')}]`;
  const line = `${indent}${key}: ${text}`;
  return line.length <= COLUMNS
    ? [line]
    : [`${indent}${key}:`, ...fill(text.split(' '), `${indent}  `, `${indent}   `)];
}

/** An entry of a list, without the fields that are undefined. */
export function entry(indent: string, fields: Record<string, string | number | undefined>): string {
  const pairs = Object.entries(fields).flatMap(([key, value]) =>
    value === undefined ? [] : `${key}: ${typeof value === 'number' ? value : scalar(value)}`,
  );
  return `${indent}- { ${pairs.join(', ')} }`;
}
