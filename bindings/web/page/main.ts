// Starts the page. `build.js` puts the calculator and the licences into it as packed text, and the worker's script
// into this one.

import { App } from "./app.ts";
import { byId } from "./dom.ts";
import { setUpTheme } from "./theme.ts";

declare const WORKER_SCRIPT: string;

/** Returns the bytes of an element that holds gzip in Base64. */
function unpacked(id: string): Response {
  const binary = atob(byId(id, HTMLScriptElement).text);
  const bytes = new Uint8Array(binary.length);
  for (let at = 0; at < binary.length; at += 1) bytes[at] = binary.charCodeAt(at);
  return new Response(new Blob([bytes]).stream().pipeThrough(new DecompressionStream("gzip")));
}

function setUpAbout(): void {
  const showLicences = async (): Promise<void> => {
    byId("licences", HTMLElement).textContent = await unpacked("packed-licences").text();
  };
  byId("licences-part", HTMLDetailsElement).addEventListener("toggle", () => void showLicences(), { once: true });
}

async function start(): Promise<void> {
  setUpTheme();
  setUpAbout();
  const script = URL.createObjectURL(new Blob([WORKER_SCRIPT], { type: "text/javascript" }));
  const app = new App({ script, wasm: unpacked("packed-wasm").arrayBuffer() });
  await app.start();
}

start().catch((reason: unknown) => {
  const notice = byId("cannot-start", HTMLElement);
  notice.append(` (${String(reason)})`);
  notice.hidden = false;
});
