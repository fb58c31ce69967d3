/** As it opens and closes, the Inspector takes the canvas's neighbours out of the document for some frames. */
const original = new Map(Array.from(globalThis.document?.querySelectorAll("[id]") ?? [], (own) => [own.id, own]));

export function element<Kind extends HTMLElement = HTMLElement>(id: string): Kind {
  const found = document.getElementById(id) ?? original.get(id);
  if (!found) throw new Error(`the page has no #${id}`);
  return found as Kind;
}

/** A new element. Strings among the children become text, never markup. */
export function create<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  properties: Partial<HTMLElementTagNameMap[Tag]> = {},
  ...children: (Node | string)[]
): HTMLElementTagNameMap[Tag] {
  const created = Object.assign(document.createElement(tag), properties);
  created.append(...children);
  return created;
}

export function createButton(label: string, onclick: () => void): HTMLButtonElement {
  return create("button", { type: "button", onclick }, label);
}
