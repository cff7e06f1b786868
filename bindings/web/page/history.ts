// The lines that were entered before, which the arrow keys walk through.

import { readHistory, writeHistory } from "./storage.ts";

export class LineHistory {
  private lines = readHistory();
  /** This counts back from the line that is being typed, which is 0. */
  private stepsBack = 0;
  private draft = "";

  /** Takes up the lines that another tab has added. */
  reload(): void {
    this.lines = readHistory();
    this.stepsBack = 0;
  }

  add(line: string): void {
    if (this.lines.at(-1) !== line) this.lines.push(line);
    this.stepsBack = 0;
    writeHistory(this.lines);
  }

  /** Returns the line one step back or forward from `shown`, if there is one. */
  step(direction: "back" | "forward", shown: string): string | undefined {
    const stepsBack = this.stepsBack + (direction === "back" ? 1 : -1);
    if (stepsBack < 0 || stepsBack > this.lines.length) return undefined;
    if (this.stepsBack === 0) this.draft = shown;
    this.stepsBack = stepsBack;
    return stepsBack === 0 ? this.draft : this.lines.at(-stepsBack);
  }
}
