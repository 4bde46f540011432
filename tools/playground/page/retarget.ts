import type { Target } from '@spillway/ir';

const TARGET_LINE = /^([ \t]*target[ \t]+)(\S+)/m;

export function targetNameIn(text: string): string {
  return TARGET_LINE.exec(text)?.[2] ?? '';
}

/** `.sir` text for another target. Classes that this one lacks become its first, and the rest is left to the user. */
export function retarget(text: string, { name, classes }: Target): string {
  const renamed = (own: string): string => (classes.some((known) => known.name === own) ? own : classes[0].name);
  return text
    .replace(TARGET_LINE, (_, start) => start + name)
    .replace(/(%[\w.]+:)(\w+)/g, (_, value, own) => value + renamed(own));
}
