// The user's session, which outlives its workers. After each line it takes the script that `save` writes. When a worker
// has been stopped or has trapped, a new one loads that script, so the variables are still there.

import { Engine, type Program, Stopped } from "./engine.ts";
import { type Answers, type Outcome, failure } from "./messages.ts";
import type { Work } from "./storage.ts";

/** Returns the name that a line such as `set digits 6` or `--digits 6` sets. */
function settingName(line: string): string {
  return /[a-z][\w-]*/.exec(line.replace(/^(> )?set /, ""))?.[0] ?? line;
}

function interrupted(reason: unknown): Outcome {
  if (reason instanceof Stopped) return { kind: "remark", text: "Stopped. Your variables are as they were." };
  return failure(`the calculator has failed on this input (${String(reason)})`, "your variables are as they were");
}

export class Session {
  private engine: Engine | undefined;
  /** Tasks run one after the other, since each may replace the engine. */
  private lastTask: Promise<unknown> = Promise.resolve();
  workBeforeLastRun: Work;

  /** `onUnusable` gets a script that cannot be restored. The session then goes on without it. */
  constructor(
    private readonly program: Program,
    public work: Work,
    private readonly onUnusable: (script: string, reason: string) => void,
  ) {
    this.workBeforeLastRun = work;
  }

  /** Resolves when the calculator is ready for input. */
  async start(): Promise<void> {
    await this.inTurn(() => Promise.resolve());
  }

  /** Enters a line, or loads a script. */
  async run(method: "enter" | "load", text: string): Promise<Outcome> {
    try {
      return await this.inTurn(async (engine) => {
        this.workBeforeLastRun = this.work;
        const outcome = await engine.ask(method, text);
        const script = await engine.ask("save");
        let settings = this.work.settings;
        if (outcome.kind === "set") {
          settings = [...settings.filter((line) => settingName(line) !== settingName(text)), text];
        }
        this.work = { script, settings };
        return outcome;
      });
    } catch (reason) {
      return interrupted(reason);
    }
  }

  /** Asks a question that changes nothing. There is no answer if the worker ends first. */
  async ask<M extends "list" | "preview" | "complete">(method: M, text: string): Promise<Answers[M] | undefined> {
    return this.inTurn((engine) => engine.ask(method, text)).catch(() => undefined);
  }

  stop(): void {
    this.engine?.end(new Stopped());
  }

  /** Makes `work` the session, once the tasks at hand are done. */
  replace(work: Work): Promise<void> {
    const replaced = this.lastTask.then(() => {
      this.work = work;
      this.stop();
    });
    this.lastTask = replaced;
    return replaced;
  }

  private inTurn<T>(task: (engine: Engine) => Promise<T>): Promise<T> {
    const result = this.lastTask.then(async () => task(await this.readyEngine()));
    this.lastTask = result.catch(() => undefined);
    return result;
  }

  private async readyEngine(): Promise<Engine> {
    if (this.engine && !this.engine.hasEnded) return this.engine;
    const engine = new Engine(this.program);
    await engine.started;
    this.engine = engine;

    const reason = await this.restore(engine).catch((trap: unknown) =>
      trap instanceof Stopped ? "it was stopped" : String(trap),
    );
    if (reason === undefined) return engine;
    engine.end(new Stopped());
    const { script } = this.work;
    if (script === "") throw new Error(reason);
    this.work = { script: "", settings: [] };
    this.onUnusable(script, reason);
    return this.readyEngine();
  }

  /** Gives `engine` the work. Returns the reason if that fails. */
  private async restore(engine: Engine): Promise<string | undefined> {
    // The script was made under earlier settings too, and one such as `deny-notes` could refuse it now.
    const loaded = await engine.ask("load", this.work.script);
    if (loaded.kind === "error") return loaded.message;
    for (const line of this.work.settings) await engine.ask("enter", line);
    return undefined;
  }
}
