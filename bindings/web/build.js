// Builds the page into one file: `node build.js BINDGEN_FOLDER LICENCES_FILE VERSION OUTPUT_FILE`.

import { createHash } from "node:crypto";
import { readFileSync, writeFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { gzipSync } from "node:zlib";

import { buildSync } from "esbuild";

const MOST_BYTES = 2.5 * 1024 * 1024;
const PAGE = join(import.meta.dirname, "page");

/**
 * @param {string} entry
 * @param {import("esbuild").BuildOptions} [options]
 * @returns {string}
 */
function bundled(entry, options = {}) {
  const entryPoints = [join(PAGE, entry)];
  const { outputFiles } = buildSync({ entryPoints, bundle: true, minify: true, ...options, write: false });
  return outputFiles.map((file) => file.text).join("");
}

/**
 * Returns an element that holds a file as gzip in Base64.
 * @param {string} id
 * @param {string} path
 * @returns {string}
 */
function packed(id, path) {
  const text = gzipSync(readFileSync(path), { level: 9 }).toString("base64");
  return `<script type="application/gzip" id="${id}">${text}</script>`;
}

/**
 * @param {string} text
 * @returns {string}
 */
function hashSource(text) {
  return `'sha256-${createHash("sha256").update(text).digest("base64")}'`;
}

const [bindgen, licences, version, output] = process.argv.slice(2);
if (!bindgen || !licences || !version || !output) throw new Error("four arguments are needed");

const worker = bundled("worker.ts", {
  alias: { "unitcalc-wasm": resolve(bindgen, "unitcalc_web.js") },
});
const script = bundled("main.ts", { define: { WORKER_SCRIPT: JSON.stringify(worker) } });
const style = bundled("style.css");

// The browser then runs only this script, and refuses any request to a network.
const policy = [
  "default-src 'none'",
  `script-src ${hashSource(script)} 'wasm-unsafe-eval'`,
  `style-src ${hashSource(style)}`,
  "worker-src blob:",
  "img-src data:",
  "base-uri 'none'",
  "form-action 'none'",
];

const parts = new Map([
  ["policy", policy.join("; ")],
  ["icon", `data:image/svg+xml;base64,${readFileSync(join(PAGE, "icon.svg")).toString("base64")}`],
  ["version", version],
  ["style", `<style>${style}</style>`],
  [
    "scripts",
    packed("packed-wasm", join(bindgen, "unitcalc_web_bg.wasm")) +
      packed("packed-licences", licences) +
      `<script>${script}</script>`,
  ],
]);
const template = readFileSync(join(PAGE, "index.html"), "utf8");
const page = template.replace(/(?:<!--)?\{\{(\w+)\}\}(?:-->)?/g, (_, /** @type {string} */ name) => {
  const part = parts.get(name);
  if (part === undefined) throw new Error(`index.html asks for ${name}`);
  return part;
});

const bytes = Buffer.byteLength(page);
if (bytes > MOST_BYTES) throw new Error(`the page has ${String(bytes)} bytes, which is over its limit`);
writeFileSync(output, page);
console.log(`${output}: ${(bytes / 1024 / 1024).toFixed(2)} MiB`);
