// Opens the built page from disk in Chromium. `.ci/package-web` names the page and the command.

import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { after, afterEach, before } from "node:test";
import { pathToFileURL } from "node:url";

import { chromium } from "playwright-core";

export const PAGE_FILE = process.env.UNITCALC_PAGE;
export const COMMAND = process.env.UNITCALC_COMMAND;
export const ADDRESS = pathToFileURL(PAGE_FILE).href;
export const PHONE = { viewport: { width: 360, height: 700 }, isMobile: true, hasTouch: true };
/** This takes far longer than any test waits for it. */
export const SLOW = "sum(atan(linspace(0, 1, 2e6)))";

let browser;
let troubles = [];

before(async () => {
  const executablePath = execFileSync("sh", ["-c", "command -v chromium"], { encoding: "utf8" }).trim();
  browser = await chromium.launch({ executablePath, args: ["--disable-gpu", "--disable-quic"] });
});

// In no test may the page throw, break its own policy, or ask a network for anything but itself.
afterEach(async () => {
  for (const context of browser.contexts()) await context.close();
  const found = troubles;
  troubles = [];
  assert.deepEqual(found, []);
});

after(() => browser.close());

export async function newContext(options = {}, address = ADDRESS) {
  const context = await browser.newContext({ permissions: ["clipboard-read", "clipboard-write"], ...options });
  context.setDefaultTimeout(60_000);
  context.on("weberror", (error) => troubles.push(String(error.error())));
  context.on("console", (message) => message.type() === "error" && troubles.push(message.text()));
  context.on("request", (request) => {
    const url = request.url().replace(/#.*/s, "");
    if (url !== address && !/^(blob|data):/.test(url)) troubles.push(`a request for ${url}`);
  });
  return context;
}

export async function openIn(context, address = ADDRESS) {
  const page = await context.newPage();
  await page.goto(address);
  await idle(page);
  return page;
}

export async function open(options) {
  return openIn(await newContext(options));
}

export function linkFor(input) {
  return `${ADDRESS}#q=${encodeURIComponent(input)}`;
}

export async function idle(page) {
  await page.waitForFunction(() => document.getElementById("stop").hidden && !document.querySelector(".waiting"));
}

export function lastEntry(page) {
  return page.locator(".entry").last();
}

export async function submit(page, line) {
  await page.fill("#line", line);
  await page.press("#line", "Enter");
}

/** Enters each line, and returns the results of the last. */
export async function enter(page, ...lines) {
  for (const line of lines) {
    await submit(page, line);
    await idle(page);
  }
  return lastResults(page);
}

export async function lastResults(page) {
  return (await lastEntry(page).locator(".value").allTextContents()).join("\n");
}

export function clipboard(page) {
  return page.evaluate(() => navigator.clipboard.readText());
}
