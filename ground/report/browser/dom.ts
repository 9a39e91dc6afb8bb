export type Child = Node | string | false | undefined;

/** The only way that pages are built. Strings become text nodes, so no name or message is ever read as markup. */
export function element<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  className: string = '',
  ...children: Child[]
): HTMLElementTagNameMap[Tag] {
  const made = document.createElement(tag);
  if (className) made.className = className;
  fill(made, ...children);
  return made;
}

export function fill(parent: Element, ...children: Child[]): void {
  parent.replaceChildren(...children.filter((child) => child !== false && child !== undefined));
}

/** A key to a colour. `shape` is a series' or a layer's style. */
export function swatch(colour: string, shape: string = 'points'): HTMLElement {
  const made = element('i', `swatch swatch-${shape}`);
  made.style.color = colour;
  return made;
}
