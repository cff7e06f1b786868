// Runs the calculator away from the page. It first gets the WebAssembly, and then answers one request at a time.

import { WebRepl, initSync } from "unitcalc-wasm";
import type { FromWorker, ToWorker } from "./messages.ts";

let repl: WebRepl | undefined;

/** Returns the local offset from UTC, such as `+05:30`. */
function localOffset(): string {
  const minutes = -new Date().getTimezoneOffset();
  const twoDigits = (count: number): string => String(Math.floor(count)).padStart(2, "0");
  return `${minutes < 0 ? "-" : "+"}${twoDigits(Math.abs(minutes) / 60)}:${twoDigits(Math.abs(minutes) % 60)}`;
}

function answer(request: ToWorker): string {
  if ("wasm" in request) {
    initSync({ module: request.wasm });
    // A browser that does not know its zone gives none.
    const zone = Intl.DateTimeFormat().resolvedOptions().timeZone as string | undefined;
    repl = new WebRepl(zone ?? "", localOffset());
    return "null";
  }
  if (!repl) throw new Error("the calculator has not started");
  return repl[request.method](request.text);
}

addEventListener("message", (event: MessageEvent<ToWorker>) => {
  let reply: FromWorker;
  try {
    reply = { json: answer(event.data) };
  } catch (trap) {
    reply = { trap: String(trap) };
  }
  postMessage(reply);
});
