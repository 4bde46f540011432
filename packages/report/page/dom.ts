type Child = Node | string;

export function byId(id: string): HTMLElement {
  return document.getElementById(id)!;
}

/** Strings become text nodes, so a name can never turn into markup. */
export function element(tag: string, className: string, children: readonly Child[] | string = []): HTMLElement {
  const made = document.createElement(tag);
  made.className = className;
  for (const child of typeof children === 'string' ? [children] : children) made.append(child);
  return made;
}

export function span(className: string, children: readonly Child[] | string = []): HTMLElement {
  return element('span', className, children);
}

export function shape(tag: string, className: string, attributes: Record<string, string | number> = {}): SVGElement {
  const made = document.createElementNS('http://www.w3.org/2000/svg', tag);
  made.setAttribute('class', className);
  for (const [name, value] of Object.entries(attributes)) made.setAttribute(name, String(value));
  return made;
}

export function separated(items: readonly Child[], separator: string): Child[] {
  return items.flatMap((item, index) => (index === 0 ? [item] : [separator, item]));
}
