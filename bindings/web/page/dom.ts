// Builds elements. Text only ever becomes a text node here, so nothing that a user types can become markup.

type Tag = keyof HTMLElementTagNameMap;
export type Child = Node | string;

export function element<T extends Tag>(tag: T, className: string, ...children: Child[]): HTMLElementTagNameMap[T] {
  const made = document.createElement(tag);
  if (className !== "") made.className = className;
  for (const child of children) made.append(child);
  return made;
}

export function button(className: string, text: Child, onClick: () => void, label?: string): HTMLButtonElement {
  const made = element("button", className, text);
  made.type = "button";
  if (label !== undefined) made.setAttribute("aria-label", label);
  made.addEventListener("click", onClick);
  return made;
}

/** Returns the element of `index.html` that has this `id`. */
export function byId<T extends HTMLElement>(id: string, type: new () => T): T {
  const found = document.getElementById(id);
  if (!(found instanceof type)) throw new Error(`the page has no ${id}`);
  return found;
}

/** Turns a sentence into nodes, with what stands in backticks as code. */
export function sentence(text: string): Child[] {
  return text.split("`").map((part, index) => (index % 2 === 1 ? element("code", "", part) : part));
}

export function alignedBlock(...children: Child[]): HTMLPreElement {
  return element("pre", "aligned", ...children);
}

/** Has a screen reader say `text`. */
export function announce(text: string): void {
  byId("announcer", HTMLElement).replaceChildren(element("p", "", text));
}

const TOAST_MILLISECONDS = 3000;

/** Shows `text` for a moment. */
export function toast(text: string): void {
  const shown = element("p", "", text);
  byId("toast", HTMLElement).replaceChildren(shown);
  setTimeout(() => {
    shown.remove();
  }, TOAST_MILLISECONDS);
}
