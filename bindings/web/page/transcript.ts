// The lines that have been entered, each with what it gave. The transcript is stored, so a reload shows it again.

import { announce, button, byId, element } from "./dom.ts";
import { copy, linkTo } from "./exchange.ts";
import type { Outcome } from "./messages.ts";
import { type Actions, shortened, shown, spoken } from "./outcomes.ts";
import { type Entry, readTranscript, writeTranscript } from "./storage.ts";

const MOST_ENTRIES = 200;

export interface TranscriptActions extends Actions {
  /** Puts an earlier input back into the prompt. */
  edit: (line: string) => void;
  hasSettings: () => boolean;
}

/** A line whose outcome has not come yet. */
export interface OpenEntry {
  /** Shows the outcome. With `undo`, the entry has a button for that until the next line. */
  finish: (outcome: Outcome, undo?: () => void) => void;
}

export class Transcript {
  private readonly list = byId("transcript", HTMLOListElement);
  private entries: Entry[] = [];
  private undoButton: HTMLButtonElement | undefined;

  constructor(private readonly actions: TranscriptActions) {
    this.reload();
  }

  /** Shows the stored entries in place of the present ones. */
  reload(): void {
    this.entries = [];
    this.list.replaceChildren();
    for (const entry of readTranscript()) {
      try {
        const item = this.item(entry.input);
        this.fill(item, entry.outcome);
        this.list.append(item);
        this.entries.push(entry);
      } catch {
        // An entry that another version stored may not be one that this version can show.
      }
    }
    this.list.lastElementChild?.scrollIntoView({ block: "end" });
  }

  /** Removes the entries before the last. */
  keepOnlyLast(): void {
    this.keepLast(1);
  }

  open(input: string): OpenEntry {
    const item = this.item(input);
    const waiting = element("p", "remark waiting", "Calculating…");
    item.append(waiting);
    this.list.append(item);
    item.scrollIntoView({ block: "nearest" });
    const finish = (outcome: Outcome, undo?: () => void): void => {
      waiting.remove();
      announce(spoken(outcome, this.fill(item, outcome)));
      this.offerUndo(item, undo);
      this.entries.push({ input, outcome });
      this.keepLast(MOST_ENTRIES);
      const reveal = (): void => {
        item.scrollIntoView({ block: "nearest" });
      };
      reveal();
      item.querySelector("img")?.addEventListener("load", reveal);
    };
    return { finish };
  }

  private keepLast(count: number): void {
    const removed = this.entries.splice(0, Math.max(0, this.entries.length - count));
    for (const item of Array.from(this.list.children).slice(0, removed.length)) item.remove();
    writeTranscript(this.entries);
  }

  private offerUndo(item: HTMLElement, undo: (() => void) | undefined): void {
    this.undoButton?.remove();
    if (!undo) return;
    this.undoButton = button("small", "Undo", undo, "Undo what this did to your variables");
    item.querySelector(".asked")?.append(this.undoButton);
  }

  private item(input: string): HTMLLIElement {
    const again = button("input", shortened(input), () => {
      this.actions.edit(input);
    });
    again.title = "Edit this line again";
    return element("li", "entry", element("div", "asked", again));
  }

  private fill(item: HTMLElement, outcome: Outcome): HTMLElement[] {
    const parts = shown(outcome, this.actions);
    item.append(...parts);
    if (outcome.kind === "calculated" && outcome.results.length > 0) {
      const share = (): void => {
        const warning = this.actions.hasSettings() ? " It does not hold your settings." : "";
        void copy(linkTo(outcome.standalone), `A link to this calculation is copied.${warning}`);
      };
      item.querySelector(".asked")?.append(button("small", "Link", share, "Copy a link to this calculation"));
    }
    return parts;
  }
}
