// Programs that never end, programs that are too much for a browser, and workers that die.
import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { before, test } from "node:test";
import { eventually, siteForTests } from "./page.mjs";
import { PYTHON, ROOT } from "./python.mjs";

const EXPORT = "import json, tests.test_limits as t; print(json.dumps([t.LONG, t.TOO_COMPLEX, t.RUNAWAY]))";
const [LONG, TOO_COMPLEX, RUNAWAY] = JSON.parse(
  execFileSync(PYTHON, ["-c", EXPORT], { cwd: ROOT, maxBuffer: 2 ** 27 }),
);
const SPIN = "spin (n : Int) : Int = if n == 0 then 0 else spin (n - 1) + spin (n - 1);\n";
const OUT_OF_TIME = "out of time after 1 s (click to run it without a limit)";
const STOPPED = "stopped (click to run it)";

const site = siteForTests();
let playground;
let page;
let workersStarted = 0;

before(async () => {
  playground = await site.open({ serviceWorkers: "block" });
  page = playground.page.on("worker", () => workersStarted++);
  await playground.checked();
});

const status = () => page.locator("#status");
const output = () => page.locator("#pane .pane-listing > div").allTextContents();
const paneIs = (state) => page.locator(`#pane[data-state="${state}"]`).waitFor();
const stopIs = (state) =>
  playground
    .button("Stop")
    .and(page.locator(`:${state}`))
    .waitFor();

let serial = 100;
/** Waits until both a lens and a command have given a new value. */
async function works() {
  await playground.setText(`${++serial} + 0`);
  await playground.lens(`= ${serial}`).waitFor();
  await eventually(async () => assert.deepEqual(await output(), [`${serial}`]));
}

/**
 * Runs `use` while all workers are up, and checks that it needs no new one.
 * A busy machine may stall a job until its worker is replaced, so there are several tries. A fault fails them all.
 */
async function withoutNewWorkers(use) {
  await works();
  for (let tries = 0; tries < 5; tries++) {
    const earlier = workersStarted;
    await use();
    await works();
    if (workersStarted === earlier) return;
  }
  assert.fail("each try started a new worker");
}

/** Runs the whole file without a time limit, and returns the lines that the pane shows. */
async function run(source) {
  await playground.setText(source);
  await playground.button("Run").click();
  await paneIs("answered");
  return output();
}

/** Ends the workers of one kind as a browser would, with no error. */
async function endWorkers(kind) {
  const end = (worker) => worker.evaluate((kind) => void (self.name === kind && self.close()), kind);
  await Promise.allSettled(page.workers().map(end)); // One that has ended doesn't answer.
}

test("commands share a worker, beside the server's and the lenses'", async () => {
  await withoutNewWorkers(works);
  await eventually(() => assert.equal(page.workers().length, 3));
});

const ENDLESS = {
  "a loop": "f (n : Int) : Int = if n < 0 then 0 else f (n + 1);\nf 0",
  "exponentially many calls": `${SPIN}spin 99`,
  "calls of closures": `twice (f : Int -> Int) (x : Int) = if x < 0 then 0 else f (f x);\n${"twice (".repeat(60)}\\x -> x % 2${")".repeat(60)} 1`,
};
for (const [name, source] of Object.entries(ENDLESS)) {
  test(`the budget ends ${name}, and the next item has its value`, () =>
    withoutNewWorkers(async () => {
      await playground.setText(`${source};\n6 * 7$0`);
      await playground.lens("= 42").waitFor();
      await playground.lens(OUT_OF_TIME).waitFor();
    }));
}

test("Stop ends the lenses' runs, and a click runs one again", () =>
  withoutNewWorkers(async () => {
    await playground.setText(`${SPIN}1$0;\n${"spin 99;\n".repeat(100)}`);
    await playground.lens("= 1").waitFor();
    await playground.button("Stop").click();
    await stopIs("disabled");
    await playground.lens(STOPPED).first().click();
    await playground.button("Stop").click();
    await paneIs("stopped");
    await stopIs("disabled");
  }));

test("an edit interrupts a run that has no time limit", () =>
  withoutNewWorkers(async () => {
    await playground.setText(`${SPIN}spin 99;\n1`);
    await playground.lens(OUT_OF_TIME).click();
    await page.locator("#pane").getByRole("button", { name: "Stop it" }).waitFor();
  }));

test("another pane takes over the worker of a run that it ends", () =>
  withoutNewWorkers(async () => {
    await playground.setText(`${SPIN}spin 99`);
    await playground.lens(OUT_OF_TIME).click();
    await page.locator("#pane").getByRole("button", { name: "Stop it" }).waitFor();
    await page.getByRole("tab", { name: "Core" }).click();
    await paneIs("answered");
    await page.getByRole("tab", { name: "Value" }).click();
  }));

test("workers that are ended are replaced", async () => {
  const earlier = page.workers();
  await endWorkers("jobs");
  await eventually(() => assert.equal(page.workers().filter((worker) => earlier.includes(worker)).length, 1));
  await works();
});

test("a server that is ended is replaced, but not for ever", async () => {
  for (let deaths = 0; (await status().getAttribute("data-state")) !== "failed"; deaths++) {
    assert.ok(deaths < 10);
    const earlier = page.workers();
    await endWorkers("server");
    await eventually(() => assert.ok(!page.workers().some((worker) => earlier.includes(worker))));
    await page.locator('#status:is([data-state="checked"], [data-state="failed"])').waitFor({ state: "attached" });
    if (deaths === 0) await works();
  }
  await status().getByText("was ended by the browser").waitFor();
  await playground.button("Try again").click();
  await works();
});

for (const [name, [source, value]] of Object.entries(LONG)) {
  test(`${name} runs`, async () => {
    const [shown] = await run(source);
    assert.ok(shown.length >= Math.min(value.length, 1000), shown);
    assert.ok(value.startsWith(shown.replace(/….*/s, "")), shown.slice(0, 200));
  });
}

for (const [name, [source, word]] of Object.entries(RUNAWAY)) {
  test(`a runaway ${name} is stopped, and the next item runs`, async () => {
    const [stopped, next] = await run(`${source}; 7`);
    assert.match(stopped, new RegExp(`^stopped: .*${word}`));
    assert.equal(next, "7");
  });
}

test("a worker that has grown large is replaced ahead of need", async () => {
  await works();
  const earlier = workersStarted;
  await run(RUNAWAY.recursion[0]);
  await eventually(() => {
    assert.ok(workersStarted > earlier);
    assert.equal(page.workers().length, 3);
  });
});

test("a function may recurse deeply from inside `==` and `toString`", async () => {
  const source = `
    f (n : Int) : Int = if n == 0 then 0 else if { a = [f (n - 1)] } == { a = [0] } then 1 else n;
    g (n : Int) : Int = if n == 0 then 0 else #(toString { a = [g (n - 1)] });
    f 3000; g 3000`;
  assert.deepEqual(await run(source), ["3000", "12"]);
});

test("recursion through Python's C code ends before the browser's stack does", async () => {
  await playground.setText(`f (x : Int) = x;\n${"f (".repeat(1000)}1${")".repeat(1000)}`);
  await page.getByRole("tab", { name: "Steps" }).click();
  await page.locator("#pane").getByText("this is too large to show").waitFor();
  await page.getByRole("tab", { name: "Value" }).click();
});

// One for each way in which the server recurses deeply. The rest take long, and don't depend on the host.
for (const name of ["brackets", "projections", "deepening aliases", "recursive subtyping"]) {
  test(`${name} past the limit get a diagnostic`, async () => {
    await playground.setText(TOO_COMPLEX[name]);
    await playground.checked();
    assert.match(await status().textContent(), /nested|more than/);
  });
}

test("the manual states the cap on memory", () => {
  const [, power] = readFileSync(join(ROOT, "playground/src/worker/messages.ts"), "utf8").match(
    /MAX_MEMORY = 2 \*\* (\d+)/,
  );
  assert.ok(
    readFileSync(join(ROOT, "docs/limits.md"), "utf8").includes(`| Memory of a worker | ${2 ** (power - 30)} GiB |`),
  );
});
