// What a user sees and does on the page.

import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { createServer } from "node:http";
import { test } from "node:test";

import axe from "axe-core";

import { PAGE_FILE, PHONE, clipboard, enter, lastEntry, linkFor, newContext, open, openIn } from "./support.js";

const FIT = "curve = fit([0, 2, 4, 6] uM, [0.02, 0.21, 0.39, 0.62]); curve; plot(curve)";

test("a link gives its result, and the time until then is reported", async (t) => {
  const times = [];
  for (let round = 0; round < 5; round += 1) {
    const context = await newContext();
    await context.addInitScript(() => {
      new MutationObserver(() => {
        if (document.querySelector(".value")) window.firstResultAt ??= performance.now();
      }).observe(document, { childList: true, subtree: true });
    });
    const page = await openIn(context, linkFor("5 µM + 2 nM -> M"));
    assert.equal(await page.textContent(".value"), "5.002e-6 M");
    times.push(Math.round(await page.evaluate(() => window.firstResultAt)));
    await context.close();
  }
  t.diagnostic(`milliseconds from opening to the first result: ${times.sort((a, b) => a - b).join(", ")}`);
});

test("it works from a static host", async (t) => {
  const server = createServer((_, response) => {
    response.setHeader("content-type", "text/html").end(readFileSync(PAGE_FILE));
  });
  await new Promise((resolve) => server.listen(0, "127.0.0.1", resolve));
  t.after(() => server.close().closeAllConnections());
  const address = `http://127.0.0.1:${server.address().port}/unitcalc.html`;
  assert.equal(await enter(await openIn(await newContext({}, address), address), "1 ft -> cm"), "30.48 cm");
});

test("the keyboard alone previews, completes, goes on and recalls", async () => {
  const page = await open();
  await page.keyboard.type("1 mg/dL creatini");
  await page.getByRole("option", { name: "creatinine" }).waitFor();
  await page.keyboard.press("Tab");
  await page.keyboard.type(" -> mg/L");
  await page.locator("#preview", { hasText: "= 10 mg/L" }).waitFor();
  assert.equal(await page.locator(".entry").count(), 0);

  assert.equal(await enter(page, "5 mL", "+ 20 mL", "in L"), "0.025 L");
  await page.keyboard.type("7");
  for (const [key, wanted] of [
    ["ArrowUp", "in L"],
    ["ArrowUp", "+ 20 mL"],
    ["ArrowDown", "in L"],
    ["ArrowDown", "7"],
  ]) {
    await page.keyboard.press(key);
    assert.equal(await page.inputValue("#line"), wanted);
  }
  await page.keyboard.press("Tab");
  assert.equal(await page.evaluate(() => document.activeElement.ariaLabel), "Calculate");
});

test("an error underlines its places, and a note stands with its result", async () => {
  const page = await open();
  await enter(page, "1 µm + 2 µs");
  assert.deepEqual(await lastEntry(page).locator("mark").allTextContents(), ["1 µm", "2 µs"]);
  assert.deepEqual(await lastEntry(page).locator(".place-label").allTextContents(), ["a length", "a time"]);
  assert.match(await page.textContent("#announcer"), /cannot add a length and a time/);

  assert.equal(await enter(page, "70 kg / 1.75 m^2"), "40 kg/m^2");
  assert.match(await lastEntry(page).locator(".note").innerText(), /22\.8571/);
});

test("a copy has the digits that are dimmed, and not what stands beside them", async () => {
  const page = await open();
  await enter(page, "2000/3 N*cm");
  assert.equal(await lastEntry(page).locator(".value .dim").textContent(), "666666667");
  assert.match(await lastEntry(page).locator(".aside").textContent(), /6\.66667 N\*m/);
  await page.getByRole("button", { name: "Copy the result" }).click();
  assert.equal(await clipboard(page), "666.666666666667 N*cm");
});

test("a plot is an SVG picture", async () => {
  const page = await open();
  await enter(page, FIT);
  const picture = page.getByRole("img", { name: /A plot.*uM/ });
  assert.match(await picture.getAttribute("src"), /^data:image\/svg\+xml/);
  assert.ok(await picture.evaluate((image) => image.decode().then(() => image.naturalWidth > 0)));
});

test("the search finds a unit, and types it", async () => {
  const page = await open(PHONE);
  await page.fill("#line", "2");
  await page.getByRole("button", { name: "Units & examples" }).click();
  await page.getByRole("searchbox").fill("pressure");
  assert.equal(await page.locator("#found .example").first().textContent(), "Pa");
  await page.getByRole("button", { name: "psi", exact: true }).click();
  assert.equal(await page.inputValue("#line"), "2 psi");
});

test("the clock and the zone are the browser's", async () => {
  const page = await open({ timezoneId: "Asia/Tokyo" });
  assert.equal(await enter(page, "2026-03-01T08:00Z -> local"), "2026-03-01T17:00:00+09:00[Asia/Tokyo]");
  assert.ok(Math.abs(Number(await enter(page, "now -> unix")) - Date.now() / 1000) < 120);
});

test("what is typed or linked stays text", async () => {
  const markup = `<img src=x onerror="document.title='markup'"><b>`;
  const page = await openIn(await newContext(), linkFor(markup));
  const inputs = [`"${markup.replaceAll('"', "'")}"`, `\`${markup}\``, `info ${markup}`, `set ${markup} 1`];
  await enter(page, ...inputs, `1 m # ${markup}`);
  await page.fill("#search", markup);
  await page.reload();
  assert.equal(await page.locator(".entry").count(), 6);
  assert.equal(await page.locator(".input").first().textContent(), markup);
  assert.equal(await page.locator("img, b").count(), 0);
});

for (const [device, options] of Object.entries({ phone: PHONE, desktop: {} })) {
  for (const colorScheme of ["light", "dark"]) {
    test(`a ${device} in the ${colorScheme} theme passes axe, and does not scroll sideways`, async () => {
      const page = await open({ ...options, colorScheme });
      const lines = ["help", "list pressure", "info psi", FIT, "linspace(1, 2, 40)", "1 m + 1 s", "70 kg / 1.75 m^2"];
      await page.evaluate(axe.source);
      for (const line of lines) {
        await enter(page, line);
        const { violations } = await page.evaluate(() => window.axe.run({ resultTypes: ["violations"] }));
        assert.deepEqual(
          violations.map(({ id, nodes }) => `${line}: ${id}: ${nodes[0].html}`),
          [],
        );
      }
      const isWider = (id) => document.getElementById(id).scrollWidth > window.innerWidth;
      assert.equal((await page.evaluate(isWider, "scroller")) || (await page.evaluate(isWider, "prompt")), false);

      const isDark = () => parseInt(getComputedStyle(document.body).backgroundColor.slice(4)) < 100;
      assert.equal(await page.evaluate(isDark), colorScheme === "dark");
      await page.getByRole("button", { name: "Dark theme" }).click();
      await page.reload();
      assert.equal(await page.evaluate(isDark), colorScheme !== "dark");
    });
  }
}
