// The page's end of one worker. A page that is opened from disk cannot share memory with a worker, so the only way to
// stop a calculation is to end the worker.

import type { Answers, FromWorker, Method, ToWorker } from "./messages.ts";

/** The user has stopped the calculation. */
export class Stopped extends Error {}

export interface Program {
  /** This is the address of the worker's script. */
  script: string;
  wasm: Promise<ArrayBuffer>;
}

interface Waiter {
  resolve: (json: string) => void;
  reject: (reason: Error) => void;
}

export class Engine {
  private readonly worker: Worker;
  /** The worker answers in the order in which it was asked. */
  private readonly waiters: Waiter[] = [];
  private reasonForEnd: Error | undefined;
  readonly started: Promise<unknown>;

  constructor(program: Program) {
    this.worker = new Worker(program.script);
    this.worker.addEventListener("message", ({ data }: MessageEvent<FromWorker>) => {
      if ("trap" in data) this.end(new Error(data.trap));
      else this.waiters.shift()?.resolve(data.json);
    });
    this.worker.addEventListener("error", (event) => {
      this.end(new Error(event.message));
    });
    this.started = program.wasm.then((wasm) => this.send({ wasm }));
  }

  get hasEnded(): boolean {
    return this.reasonForEnd !== undefined;
  }

  async ask<M extends Method>(method: M, text = ""): Promise<Answers[M]> {
    return JSON.parse(await this.send({ method, text })) as Answers[M];
  }

  /** Ends the worker. Each request that is open, and each later one, fails with `reason`. */
  end(reason: Error): void {
    this.reasonForEnd ??= reason;
    this.worker.terminate();
    for (const waiter of this.waiters.splice(0)) waiter.reject(reason);
  }

  private send(request: ToWorker): Promise<string> {
    if (this.reasonForEnd) return Promise.reject(this.reasonForEnd);
    return new Promise((resolve, reject) => {
      this.waiters.push({ resolve, reject });
      this.worker.postMessage(request);
    });
  }
}
