// Each expression of `tests/cases`, and each example on the page, must give on the page what the command gives.

import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { readFileSync, readdirSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";

import { COMMAND, idle, lastEntry, open } from "./support.js";

const CASES = join(import.meta.dirname, "../../../tests/cases");

function expressions() {
  const lines = readdirSync(CASES).flatMap((file) => readFileSync(join(CASES, file), "utf8").split("\n"));
  const inputs = lines.filter((line) => !/^[#$]( |$)/.test(line) && line.includes("⇒"));
  return [...new Set(inputs.map((line) => line.split("⇒")[0].trim()))].filter((input) => input !== "");
}

/** A REPL takes `to …` as going on from `ans`, and judges `ans -> …` with the calculation that gave `ans`. */
function isReadOtherwiseByRepl(input) {
  return input.startsWith("to ") || /\/ [^;]*\/ [^;]*; ans ->/.test(input);
}

function byCommand(input) {
  const run = spawnSync(COMMAND, ["--no-config", "eval", "--", input], {
    encoding: "utf8",
    env: { TZ: "UTC" },
    maxBuffer: 1 << 28,
  });
  const messages = (label) => Array.from(run.stderr.matchAll(new RegExp(`^${label}: (.*)`, "gm")), (found) => found[1]);
  return { results: run.stdout.replace(/\n$/, ""), notes: messages("note"), errors: messages("error") };
}

/** Runs in the page: each input gets a calculator without variables. */
async function byPage(inputs) {
  const field = document.getElementById("line");
  const enter = async (line) => {
    field.value = line;
    field.form.requestSubmit();
    const entry = document.querySelector(".entry:last-child");
    while (entry.querySelector(".waiting")) {
      await new Promise((resolve) => new MutationObserver(resolve).observe(entry, { childList: true }));
    }
    return entry;
  };
  const copied = [];
  navigator.clipboard.writeText = async (text) => copied.push(text);
  const sentenceOf = (part) =>
    Array.from(part.childNodes, (node) => (node.nodeName === "CODE" ? `\`${node.textContent}\`` : node.textContent))
      .slice(1)
      .join("");

  const outcomes = [];
  for (const input of inputs) {
    await enter("clear");
    const entry = await enter(input);
    for (const copy of entry.querySelectorAll(".result button")) copy.click();
    outcomes.push({
      hasPicture: entry.querySelector("img") !== null,
      results: copied.splice(0).join("\n"),
      notes: Array.from(entry.querySelectorAll(".note"), sentenceOf),
      errors: Array.from(entry.querySelectorAll(".error"), sentenceOf),
    });
  }
  return outcomes;
}

test("the expression cases give the results, notes and errors of the command", async (t) => {
  const inputs = expressions().filter((input) => !isReadOtherwiseByRepl(input));
  assert.ok(inputs.length > 1000);
  const outcomes = await (await open({ timezoneId: "UTC" })).evaluate(byPage, inputs);

  // Only a REPL warns that a new variable has the name of a unit.
  const isOfRepl = (note) => /^`[^`]+` is also the .* your variable$/.test(note);
  const differences = inputs.flatMap((input, index) => {
    const { hasPicture, ...got } = outcomes[index];
    const wanted = byCommand(input);
    got.notes = got.notes.filter((note) => !isOfRepl(note));
    if (hasPicture) wanted.results = got.results;
    return JSON.stringify(got) === JSON.stringify(wanted) ? [] : [{ input, got, wanted }];
  });
  assert.equal(differences.length, 0, JSON.stringify(differences, null, 1));
  t.diagnostic(`${inputs.length} expressions agree`);
});

test("each example on the page gives a result", async () => {
  const page = await open();
  const examples = await page.locator(".example").all();
  assert.ok(examples.length > 10);
  for (const example of examples) {
    await example.click();
    await idle(page);
    assert.ok((await lastEntry(page).locator(".value").count()) > 0, await lastEntry(page).innerText());
  }
});
