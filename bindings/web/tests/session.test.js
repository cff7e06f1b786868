// The user's variables outlive a reload, a stop, a trap, a link and a second tab.

import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { readFileSync, readdirSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";

import {
  ADDRESS,
  COMMAND,
  SLOW,
  clipboard,
  enter,
  idle,
  lastEntry,
  lastResults,
  linkFor,
  newContext,
  open,
  openIn,
  submit,
} from "./support.js";

const STORED = join(import.meta.dirname, "../../../tests/stored/1");

async function downloaded(page, action) {
  const [download] = await Promise.all([page.waitForEvent("download"), action()]);
  return readFileSync(await download.path(), "utf8");
}

test("a reload keeps the variables, their correlations, the settings and the history", async () => {
  const page = await open();
  await enter(page, "unit scoop = 15 g", "x = (2.0 ± 0.1) scoop", "y = 2 * x", "set digits 3", "2/3");
  await page.reload();
  assert.equal(await lastResults(page), "0.667");
  await page.press("#line", "ArrowUp");
  assert.equal(await page.inputValue("#line"), "2/3");
  assert.equal(await enter(page, "ans / 2; y - 2 * x -> g"), "0.333\n0 g");
});

test("the stored session is the file of `save`, which the command runs", async () => {
  const page = await open();
  await enter(page, "width = 1-1/2 in");
  const script = await downloaded(page, () => submit(page, "save"));
  assert.match(script, /^# unitcalc session, format 1\n/);
  assert.equal(await page.evaluate(() => localStorage.getItem("unitcalc.session")), script);
  assert.equal(execFileSync(COMMAND, ["--no-config"], { input: `${script}width`, encoding: "utf8" }), "1.5 in\n");
});

test("the sessions that earlier releases saved open", async () => {
  const isSession = (file) => readFileSync(file, "utf8").startsWith("# unitcalc session");
  const files = readdirSync(STORED, { withFileTypes: true }).filter((entry) => entry.isFile());
  const sessions = files.map(({ name }) => join(STORED, name)).filter(isSession);
  assert.ok(sessions.length > 1);
  for (const session of sessions) {
    const page = await open();
    await page.setInputFiles("#file", session);
    await lastEntry(page).waitFor();
    await idle(page);
    assert.ok((await page.locator(".assigned").count()) > 0, await lastEntry(page).innerText());
  }
});

test("a long calculation leaves the page alive, and can be stopped", async () => {
  const page = await open();
  await enter(page, "x = 3 ft");
  for (const stop of [() => page.getByRole("button", { name: "Stop" }).click(), () => page.keyboard.press("Escape")]) {
    await submit(page, `x = 4 ft; ${SLOW}`);
    await page.keyboard.type("typed meanwhile");
    assert.equal(await page.inputValue("#line"), "typed meanwhile");
    await stop();
    await idle(page);
    assert.match(await lastEntry(page).innerText(), /Stopped/);
    assert.equal(await enter(page, "x"), "3 ft");
  }
});

test("after a trap the variables are still there", async () => {
  const page = await open();
  await enter(page, "x = 3 ft");
  await page.fill("#line", "x = 4 ft; x");
  await page.locator("#preview", { hasText: "4 ft" }).waitFor();
  // No known input traps, so a call that the worker makes for each answer does.
  await page.workers()[0].evaluate(() => {
    TextDecoder.prototype.decode = () => {
      throw new WebAssembly.RuntimeError("unreachable");
    };
  });
  await page.press("#line", "Enter");
  await idle(page);
  assert.match(await lastEntry(page).innerText(), /failed.*unreachable/);
  assert.equal(await enter(page, "x"), "3 ft");
});

test("a link holds the variables that it needs and no others, and runs once", async () => {
  const sender = await open();
  await enter(sender, "salary = 1", "side = (2 + 1) ft", "side^2", "-> yd^2");
  await lastEntry(sender).getByRole("button", { name: "Copy a link" }).click();
  const link = await clipboard(sender);
  assert.doesNotMatch(link, /salary/);

  const receiver = await openIn(await newContext(), link);
  assert.equal(await lastResults(receiver), "9 ft^2\n1 yd^2");
  await receiver.reload();
  assert.equal(await receiver.locator(".entry").count(), 1);
  await receiver.goto(`${ADDRESS}#q=50%25+25%`);
  await receiver.locator(".input", { hasText: "50%+25%" }).waitFor();
});

test("what a link or `clear` does to the variables can be undone", async () => {
  const page = await open();
  await enter(page, "x = 3 ft");
  const changes = [
    () => page.goto(linkFor("x = 5 kg")).then(() => page.locator(".replaced", { hasText: "3 ft" }).waitFor()),
    () => page.goto(linkFor("clear")),
    () => page.getByRole("button", { name: "Clear", exact: true }).click(),
  ];
  for (const change of changes) {
    await change();
    await page.getByRole("button", { name: "Undo what" }).click();
    assert.equal(await enter(page, "x"), "3 ft");
  }
});

test("two tabs keep each other's variables", async () => {
  const context = await newContext();
  const [first, second] = [await openIn(context), await openIn(context)];
  await enter(first, "a = 1");
  await second.locator(".input", { hasText: "a = 1" }).waitFor();
  await enter(second, "b = 2");
  await first.locator(".input", { hasText: "b = 2" }).waitFor();
  assert.equal(await enter(first, "a + b"), "3");
});

test("a session that cannot be restored is kept until the user takes it", async () => {
  const page = await open();
  const damaged = "# unitcalc session, format 1\nx = 1 m +\n";
  await page.evaluate((script) => {
    localStorage.setItem("unitcalc.session", script);
    localStorage.setItem("unitcalc.transcript", "[null, 5, {}]");
  }, damaged);
  await page.reload();
  assert.equal(await enter(page, "1 + 1"), "2");
  await page.reload();
  assert.equal(await downloaded(page, () => page.getByRole("button", { name: "Save them" }).click()), damaged);
});

test("a browser that stores nothing still calculates, and says so", async () => {
  const context = await newContext();
  await context.addInitScript(() => {
    Storage.prototype.setItem = () => {
      throw new DOMException("full", "QuotaExceededError");
    };
  });
  const page = await openIn(context);
  assert.equal(await enter(page, "x = 2", "x + 1"), "3");
  assert.ok(await page.getByText("does not keep your variables").isVisible());
});
