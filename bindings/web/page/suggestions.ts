// The names that can complete the word at the cursor, as a list above the prompt.

import { byId, element } from "./dom.ts";
import type { Completions } from "./messages.ts";

const MOST_SHOWN = 6;
/** A shorter word has too many completions to be worth showing. */
const SHORTEST_WORD = 2;

export class Suggestions {
  private readonly list = byId("suggestions", HTMLUListElement);
  private names: string[] = [];
  private start = 0;
  /** This is the name that the arrow keys have reached. */
  private chosen: number | undefined;

  /** `replace` puts a name in the place of the text from `start` to the cursor. */
  constructor(
    private readonly field: HTMLElement,
    private readonly replace: (start: number, name: string) => void,
  ) {
    // The prompt keeps the focus, so that a phone's keyboard stays open.
    this.list.addEventListener("mousedown", (event) => {
      event.preventDefault();
    });
  }

  get isOpen(): boolean {
    return this.names.length > 0;
  }

  get hasChoice(): boolean {
    return this.chosen !== undefined;
  }

  get needsChoice(): boolean {
    return this.names.length > 1 && !this.hasChoice;
  }

  /** Offers the completions of the text `before` the cursor. A word that is a whole name already gets none. */
  offer(before: string, { start, names }: Completions): void {
    const word = before.slice(start);
    const isWanted = word.length >= SHORTEST_WORD && !names.includes(word);
    this.start = start;
    this.show(isWanted ? names.toSorted((a, b) => a.length - b.length).slice(0, MOST_SHOWN) : []);
  }

  close(): void {
    this.show([]);
  }

  move(step: 1 | -1): void {
    const count = this.names.length;
    const from = this.chosen ?? (step === 1 ? -1 : 0);
    this.choose((from + step + count) % count);
  }

  accept(index = this.chosen ?? 0): void {
    const name = this.names[index];
    this.close();
    if (name !== undefined) this.replace(this.start, name);
  }

  private show(names: string[]): void {
    this.names = names;
    const options = names.map((name, index) => {
      const option = element("li", "", name);
      option.id = `suggestion-${String(index)}`;
      option.role = "option";
      option.addEventListener("click", () => {
        this.accept(index);
      });
      return option;
    });
    this.list.replaceChildren(...options);
    this.list.hidden = !this.isOpen;
    this.choose(undefined);
  }

  private choose(index: number | undefined): void {
    this.chosen = index;
    Array.from(this.list.children).forEach((option, at) => {
      option.ariaSelected = String(at === index);
    });
    if (index === undefined) this.field.removeAttribute("aria-activedescendant");
    else this.field.setAttribute("aria-activedescendant", `suggestion-${String(index)}`);
  }
}
