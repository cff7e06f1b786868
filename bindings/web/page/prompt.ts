// The field in which a line is typed, with its preview, its completions, its history and its keys for symbols.

import { byId } from "./dom.ts";
import { LineHistory } from "./history.ts";
import type { Session } from "./session.ts";
import { Suggestions } from "./suggestions.ts";

/** The cursor of a longer text gets no completions. */
const LONGEST_COMPLETED = 2000;

export class Prompt {
  readonly history = new LineHistory();
  private readonly field = byId("line", HTMLTextAreaElement);
  private readonly preview = byId("preview", HTMLElement);
  private readonly suggestions = new Suggestions(this.field, (start, name) => {
    this.field.setRangeText(name, start, this.field.selectionEnd, "end");
    this.refresh("preview only");
  });
  /** This rises with each change, so that an answer about an older text is dropped. */
  private version = 0;
  private isAsking = false;
  private wantsSuggestions = false;

  constructor(
    private readonly session: Session,
    private readonly run: (line: string) => void,
  ) {
    byId("prompt", HTMLFormElement).addEventListener("submit", (event) => {
      event.preventDefault();
      this.submit();
    });
    this.field.addEventListener("input", () => {
      this.refresh("with suggestions");
    });
    this.field.addEventListener("keydown", (event) => {
      if (!event.isComposing && this.handleKey(event)) event.preventDefault();
    });
    for (const type of ["blur", "click"]) {
      this.field.addEventListener(type, () => {
        this.closeSuggestions();
      });
    }
    for (const key of byId("symbols", HTMLElement).querySelectorAll("button")) {
      key.addEventListener("mousedown", (event) => {
        event.preventDefault();
      });
      key.addEventListener("click", () => {
        this.insert(key.value);
      });
    }
    this.refresh("preview only");
  }

  focus(): void {
    this.field.focus();
  }

  /** Puts `text` at the cursor. */
  insert(text: string): void {
    this.field.setRangeText(text, this.field.selectionStart, this.field.selectionEnd, "end");
    this.focus();
    this.refresh("preview only");
  }

  /** Puts `name` at the cursor, apart from any word or number before it. */
  insertName(name: string): void {
    const before = this.field.value.slice(0, this.field.selectionStart);
    this.insert(/[\p{L}\p{N}\])>]$/u.test(before) ? ` ${name}` : name);
  }

  setText(text: string): void {
    this.field.value = text;
    this.refresh("preview only");
  }

  private submit(): void {
    const line = this.field.value.trim();
    if (line === "") return;
    this.run(line);
    this.setText("");
  }

  /** Returns true if the key has had its effect here. */
  private handleKey(event: KeyboardEvent): boolean {
    const hasModifier = event.shiftKey || event.altKey || event.ctrlKey || event.metaKey;
    if (hasModifier) return false;
    if (this.suggestions.isOpen && this.handleKeyInSuggestions(event.key)) return true;
    const { value, selectionStart, selectionEnd } = this.field;
    switch (event.key) {
      case "Enter":
        this.submit();
        return true;
      case "ArrowUp":
        return !value.slice(0, selectionStart).includes("\n") && this.recall("back");
      case "ArrowDown":
        return !value.slice(selectionEnd).includes("\n") && this.recall("forward");
      default:
        return false;
    }
  }

  private handleKeyInSuggestions(key: string): boolean {
    if (key === "ArrowDown" || key === "ArrowUp") {
      this.suggestions.move(key === "ArrowDown" ? 1 : -1);
      return true;
    }
    // Of several names, the first is only marked, since a wrong unit is easily overlooked.
    if (key === "Tab" && this.suggestions.needsChoice) {
      this.suggestions.move(1);
      return true;
    }
    if (key === "Tab" || (key === "Enter" && this.suggestions.hasChoice)) {
      this.suggestions.accept();
      return true;
    }
    if (["Escape", "ArrowLeft", "ArrowRight", "Home", "End"].includes(key)) this.closeSuggestions();
    return false;
  }

  private closeSuggestions(): void {
    this.wantsSuggestions = false;
    this.suggestions.close();
  }

  private recall(direction: "back" | "forward"): boolean {
    const line = this.history.step(direction, this.field.value);
    if (line !== undefined) this.setText(line);
    return line !== undefined;
  }

  private refresh(wanted: "preview only" | "with suggestions"): void {
    this.version += 1;
    this.suggestions.close();
    this.wantsSuggestions = wanted === "with suggestions";
    // The preview of an older text must not stand beside this one.
    this.preview.textContent = "";
    this.field.style.height = "auto";
    if (this.field.value !== "") this.field.style.height = `${String(this.field.scrollHeight)}px`;
    void this.askUntilCurrent();
  }

  /** Asks about one text at a time, so that fast typing does not make a queue of questions. */
  private async askUntilCurrent(): Promise<void> {
    if (this.isAsking) return;
    this.isAsking = true;
    for (let asked = -1; asked !== this.version && this.field.value !== "";) {
      asked = this.version;
      const before = this.field.value.slice(0, this.field.selectionEnd);
      const preview = await this.session.ask("preview", this.field.value);
      const completions = before.length <= LONGEST_COMPLETED ? await this.session.ask("complete", before) : undefined;
      if (asked !== this.version) continue;
      this.preview.textContent = preview ?? "";
      if (completions && this.wantsSuggestions) this.suggestions.offer(before, completions);
    }
    this.isAsking = false;
  }
}
