// Joins the parts of the page: a line goes from the prompt, an example or a link to the session, and its outcome to
// the transcript and to the browser's storage.

import { byId } from "./dom.ts";
import type { Program } from "./engine.ts";
import { download, takeLinkedInput, textOf } from "./exchange.ts";
import { Finder } from "./finder.ts";
import { type Outcome, failure } from "./messages.ts";
import { offerSetAside, setAside, showWhetherStored } from "./notices.ts";
import { Prompt } from "./prompt.ts";
import { Session } from "./session.ts";
import { type Work, onChangeElsewhere, readSetAside, readWork, writeWork } from "./storage.ts";
import { Transcript } from "./transcript.ts";

/** Returns the lines of a script that give a name its meaning. */
function definitions({ script }: Work): string[] {
  return script.split("\n").filter((line) => line !== "" && !line.startsWith("#") && !line.startsWith("ans = "));
}

/** Tells whether a step from `before` to `after` may have changed what the user had. */
function touchesWork(before: Work, after: Work): boolean {
  const hadNames = definitions(before).length > 0;
  const haveNamesChanged = definitions(before).join() !== definitions(after).join();
  return (hadNames && haveNamesChanged) || before.settings.join() !== after.settings.join();
}

export class App {
  private readonly session: Session;
  private readonly prompt: Prompt;
  private readonly finder: Finder;
  private readonly transcript: Transcript;
  private readonly filePicker = byId("file", HTMLInputElement);
  /** This counts the tasks that the user is waiting for. */
  private waiting = 0;

  constructor(program: Program) {
    this.session = new Session(program, readWork(), setAside);
    this.prompt = new Prompt(this.session, (line) => void this.enter(line));
    this.finder = new Finder(this.session, (name) => {
      this.prompt.insertName(name);
    });
    this.transcript = new Transcript({
      run: (line) => void this.enter(line),
      edit: (line) => {
        this.prompt.setText(line);
        this.prompt.focus();
      },
      save: (file) => {
        this.save(file);
      },
      load: () => {
        this.filePicker.click();
      },
      hasSettings: () => this.session.work.settings.length > 0,
    });
    this.listen();
    this.showSettings();
    for (const script of readSetAside()) offerSetAside(script);
  }

  async start(): Promise<void> {
    const started = this.whileBusy(this.session.start());
    this.followLink();
    await started;
  }

  private listen(): void {
    const onClick = (id: string, listener: () => void): void => {
      byId(id, HTMLElement).addEventListener("click", listener);
    };
    for (const example of document.querySelectorAll<HTMLButtonElement>("#examples .example, #welcome .example")) {
      example.addEventListener("click", () => void this.enter(example.textContent.trim()));
    }
    onClick("help", () => void this.enter("help"));
    onClick("clear", () => void this.enter("clear"));
    onClick("save", () => {
      this.save("");
    });
    onClick("load", () => {
      this.filePicker.click();
    });
    onClick("stop", () => {
      this.session.stop();
      this.prompt.focus();
    });
    this.filePicker.addEventListener("change", () => void this.loadChosenFile());
    addEventListener("keydown", ({ key }) => {
      if (key === "Escape" && this.waiting > 0) this.session.stop();
    });
    addEventListener("hashchange", () => {
      this.followLink();
    });
    onChangeElsewhere(() => void this.takeUpStoredWork());
  }

  private async enter(line: string): Promise<void> {
    this.prompt.history.add(line);
    const outcome = await this.run(line, "typed", () => this.session.run("enter", line));
    if (outcome.kind === "save") this.save(outcome.file);
    if (outcome.kind === "load") this.filePicker.click();
    if (outcome.kind === "cleared") this.transcript.keepOnlyLast();
  }

  /** A link only calculates. Its `save` or `load` waits for the user to press a button. */
  private followLink(): void {
    const input = takeLinkedInput()?.trim();
    if (!input) return;
    this.prompt.history.add(input);
    void this.run(input, "from outside", () => this.session.run("enter", input));
  }

  private async loadChosenFile(): Promise<void> {
    const file = this.filePicker.files?.item(0);
    if (!file) return;
    const load = (script: string): Promise<Outcome> => this.session.run("load", script);
    const unreadable = (): Outcome => failure(`cannot read ${file.name} as text`, "save it in the encoding UTF-8");
    await this.run(`load ${file.name}`, "from outside", () => textOf(file).then(load, unreadable));
    this.filePicker.value = "";
  }

  private save(file: string): void {
    download(file || "session.units", this.session.work.script);
  }

  /** Shows `input` with the outcome of `task`. What the user has not typed can be undone, and so can `clear`. */
  private async run(input: string, origin: "typed" | "from outside", task: () => Promise<Outcome>): Promise<Outcome> {
    this.finder.setOpen(false);
    const entry = this.transcript.open(input);
    const outcome = await this.whileBusy(task());
    const before = this.session.workBeforeLastRun;
    const mayBeUnwanted = origin === "from outside" || outcome.kind === "cleared";
    const canUndo = mayBeUnwanted && touchesWork(before, this.session.work);
    this.store();
    entry.finish(outcome, canUndo ? () => void this.undo(before) : undefined);
    return outcome;
  }

  private async undo(work: Work): Promise<void> {
    await this.run("undo", "typed", async () => {
      await this.session.replace(work);
      return { kind: "remark", text: "Your variables and settings are as they were before." };
    });
    this.prompt.focus();
  }

  private store(): void {
    showWhetherStored(writeWork(this.session.work));
    this.showSettings();
  }

  private showSettings(): void {
    byId("settings", HTMLElement).textContent = this.session.work.settings.join(" · ");
  }

  /** All tabs share one session, so that none overwrites the work of another. */
  private async takeUpStoredWork(): Promise<void> {
    await this.session.replace(readWork());
    this.prompt.history.reload();
    this.showSettings();
    if (this.waiting === 0) this.transcript.reload();
  }

  private async whileBusy<T>(task: Promise<T>): Promise<T> {
    const stop = byId("stop", HTMLButtonElement);
    this.waiting += 1;
    stop.hidden = false;
    try {
      return await task;
    } finally {
      this.waiting -= 1;
      stop.hidden = this.waiting === 0;
    }
  }
}
