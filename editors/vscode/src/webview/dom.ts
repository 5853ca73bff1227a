/** Strings among `children` become text nodes, so they are never read as markup. */
export function element<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  className: string,
  ...children: (Node | string)[]
): HTMLElementTagNameMap[Tag] {
  const node = document.createElement(tag);
  node.className = className;
  node.append(...children);
  return node;
}

export function shape(tag: string, attributes: Record<string, number | string>): SVGElement {
  const node = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) {
    node.setAttribute(name, String(value));
  }
  return node;
}

/** A button that shows a sign, and says `title` when it is pointed at or read aloud. */
export function signButton(sign: string, title: string, action: () => void): HTMLButtonElement {
  const button = element("button", "save", sign);
  Object.assign(button, { title, ariaLabel: title });
  button.addEventListener("click", action);
  return button;
}

/** The server writes code between backticks. */
export function sentence(text: string): (Node | string)[] {
  return text.split(/`([^`]+)`/).map((part, index) => (index % 2 === 0 ? part : element("code", "", part)));
}
