// Times the built site for `make bench`, and prints the samples as JSON, in milliseconds.
// Without Chromium it prints nothing.
import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { setTimeout as sleep } from "node:timers/promises";
import { CHROMIUM } from "../editors/shared/testing.mjs";
import { Site } from "./test/page.mjs";

if (!CHROMIUM) process.exit();

const [visits, edits] = process.argv.slice(2).map(Number);
const EXAMPLE = readFileSync(new URL("../examples/expression_problem.fip", import.meta.url), "utf8");
const BETWEEN_KEYS = 150;

/** Runs in the page before its own scripts. `when` gives the time at which the page next meets a condition. */
function instrument() {
  const $ = (selector) => document.querySelector(selector);
  window.when = (holds) =>
    new Promise((resolve) => {
      const observer = new MutationObserver(() => {
        if (!holds()) return;
        resolve(performance.now());
        observer.disconnect();
      });
      observer.observe(document, { subtree: true, childList: true, attributes: true });
    });
  window.isChecked = () => $("#status")?.dataset.state === "checked";
  window.hasLens = (start) =>
    [...document.querySelectorAll("#editor button")].some((each) => each.textContent.startsWith(start));
  const afterFrame = () =>
    new Promise((resolve) => requestAnimationFrame(() => setTimeout(() => resolve(performance.now()))));
  window.loading = Promise.all([
    when(() => $('#editor .cm-content[contenteditable="true"]')).then(afterFrame),
    when(isChecked),
    when(() => hasLens("= ")),
  ]);
  addEventListener(
    "keydown",
    ({ timeStamp }) => {
      window.edit = when(() => !isChecked())
        .then(() => when(isChecked))
        .then((time) => time - timeStamp);
    },
    true,
  );
}

/** Types and deletes a letter, which makes an error and mends it. */
async function* timeEdits(playground) {
  const { page } = playground;
  await playground.setText(EXAMPLE.replace("(Number n).compute _ = n", "$&$$0"));
  await playground.checked();
  for (let count = 0; count < edits; count++) {
    await sleep(BETWEEN_KEYS);
    await page.keyboard.press(count % 2 ? "Backspace" : "x");
    yield await page.evaluate(() => window.edit);
    assert.match(await page.locator("#status").textContent(), count % 2 ? /No problems/ : /unknown name nx/);
  }
}

async function timeReplacement(playground, number) {
  const { page } = playground;
  await Promise.allSettled(page.workers().map((worker) => worker.evaluate(() => void (name === "jobs" && close()))));
  const start = await page.evaluate((title) => {
    window.value = when(() => hasLens(title));
    return performance.now();
  }, `= ${number}`);
  await playground.setText(`${number}`);
  return (await page.evaluate(() => window.value)) - start;
}

const times = { editor: [], diagnostic: [], value: [], edit: [], replaced: [] };
for (let visit = 1; visit <= visits; visit++) {
  const site = new Site(); // A new browser, so that nothing is compiled or cached.
  try {
    const profile = await site.newProfile();
    await profile.addInitScript(instrument);
    const playground = await site.open({ profile });
    const loaded = await playground.page.evaluate(() => window.loading);
    for (const name of ["editor", "diagnostic", "value"]) times[name].push(loaded.shift());
    if (visit === visits) for await (const time of timeEdits(playground)) times.edit.push(time);
    times.replaced.push(await timeReplacement(playground, 12345));
    assert.deepEqual(site.faults, []);
  } finally {
    await site.close();
  }
}
console.log(JSON.stringify(times));
