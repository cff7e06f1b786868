// The side panel, which shows the examples, or what a search of the units has found.

import { button, byId, element } from "./dom.ts";
import type { Row } from "./messages.ts";
import { listing } from "./outcomes.ts";
import type { Session } from "./session.ts";

const KINDS = ["units", "constants", "substances", "functions"];
const MOST_ROWS = 60;
/** A search waits for this long a pause in the typing. */
const PAUSE_MILLISECONDS = 120;

export class Finder {
  private readonly field = byId("search", HTMLInputElement);
  private readonly found = byId("found", HTMLElement);
  private readonly status = byId("search-status", HTMLElement);
  private readonly toggle = byId("panel-toggle", HTMLButtonElement);
  private timer: ReturnType<typeof setTimeout> | undefined;

  constructor(
    private readonly session: Session,
    private readonly insert: (name: string) => void,
  ) {
    this.field.addEventListener("input", () => {
      clearTimeout(this.timer);
      this.timer = setTimeout(() => void this.search(), PAUSE_MILLISECONDS);
    });
    this.toggle.addEventListener("click", () => {
      this.setOpen(this.toggle.ariaExpanded !== "true");
    });
  }

  /** On a narrow screen, the open panel takes the place of the transcript. A wide screen always shows both. */
  setOpen(isOpen: boolean): void {
    this.toggle.ariaExpanded = String(isOpen);
    document.body.classList.toggle("panel-open", isOpen);
  }

  private async search(): Promise<void> {
    const query = this.field.value.trim();
    const sections: HTMLElement[] = [];
    let count = 0;
    for (const kind of query === "" ? [] : KINDS) {
      const outcome = await this.session.ask("list", `${kind} ${query}`);
      if (outcome?.kind !== "list") continue;
      count += outcome.rows.length;
      sections.push(...this.section(kind, outcome.rows));
    }
    if (query !== this.field.value.trim()) return;
    this.found.replaceChildren(...sections);
    byId("examples", HTMLElement).hidden = query !== "";
    const summary = count > 0 ? `${String(count)} found. Choose a name to type it.` : "Nothing has that name.";
    this.status.textContent = query === "" ? "" : summary;
  }

  private section(kind: string, rows: Row[]): HTMLElement[] {
    const nameButton = (name: string): HTMLElement =>
      button("example", name, () => {
        this.setOpen(false);
        // The name of a function is listed with its arguments.
        this.insert(kind === "functions" ? name.replace(/\(.*/, "(") : name);
      });
    const parts = [element("h2", "", kind), listing(rows.slice(0, MOST_ROWS), nameButton)];
    if (rows.length > MOST_ROWS) parts.push(element("p", "remark", "Type more of the name to see the others."));
    return parts;
  }
}
