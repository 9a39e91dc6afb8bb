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

/** As `fill`, but nodes that have not changed stay, and so keep focus, a selection or a click under way. */
export function patch(parent: Node & ParentNode, ...children: Node[]): void {
  if (parent.childNodes.length !== children.length) return parent.replaceChildren(...children);
  [...parent.childNodes].forEach((old, index) => {
    const fresh = children[index];
    if (old.isEqualNode(fresh)) return;
    if (old instanceof Element && old.cloneNode().isEqualNode(fresh.cloneNode())) patch(old, ...fresh.childNodes);
    else old.replaceWith(fresh);
  });
}

/** A key to a colour. `shape` is a series' or a layer's style. */
export function swatch(colour: string, shape: string = 'points'): HTMLElement {
  const made = element('i', `swatch swatch-${shape}`);
  made.style.color = colour;
  return made;
}
