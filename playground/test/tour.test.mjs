// Walks through the lessons and the examples, with the real server.
import assert from "node:assert/strict";
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { before, test } from "node:test";
import { readExamples, readLessons } from "../build/content.mjs";
import { eventually, siteForTests } from "./page.mjs";
import { fragmentAt, goTo, shows } from "./storage.mjs";

const LESSONS = join(import.meta.dirname, "../lessons");
const MAX_LENS_LENGTH = 120;

const site = siteForTests();
const lessons = readLessons();
let p;

before(async () => {
  // The window is tall, since the editor draws only the lines in sight.
  p = await site.open({ viewport: { width: 1280, height: 1800 } });
});

function expectedOf({ id }) {
  const folder = readdirSync(LESSONS).find((name) => name.slice("00-".length) === id);
  return JSON.parse(readFileSync(join(LESSONS, folder, "expected.json"), "utf8"));
}

const textOf = ({ files, active }) => files.find(({ name }) => name === active).text;
const lensValues = () => p.page.locator("#editor .lenses:not(.held) .value").allTextContents();
const title = () => p.page.locator("#lesson h2").textContent();

/** Waits until the list of problems and the lenses show just these. */
async function hasResults({ diagnostics, values }) {
  await p.checked();
  const problems = p.page.locator("#status .problems");
  if ((await problems.getAttribute("aria-expanded")) !== "true") await problems.click();
  const start = (title) => title.slice(0, MAX_LENS_LENGTH - 1);
  await eventually(async () => {
    assert.deepEqual(await p.page.locator("#lists .problem-code").allTextContents(), diagnostics);
    assert.deepEqual(
      (await lensValues()).map(start),
      values.map((value) => start(`= ${value}`)),
    );
  });
}

async function paneShows(source, { pane, at, shows }) {
  assert.ok(source.includes(at));
  // No edit, as the fixes in the list of problems would be out of date until it is drawn again.
  await p.editor.evaluate(
    (content, anchor) => content.cmTile.root.view.dispatch({ selection: { anchor } }),
    source.indexOf(at),
  );
  await p.page.locator("#panes").getByRole("tab", { name: pane }).click();
  await eventually(async () => {
    const html = await p.page.locator('#pane[data-state="answered"] .pane-body').evaluate((body) => {
      return body.querySelector("iframe")?.srcdoc ?? body.textContent;
    });
    assert.ok(html.includes(shows), `${pane} shows ${html}`);
  });
}

for (const lesson of lessons) {
  test(`lesson: ${lesson.title}`, async () => {
    const { start, solution, quickFix, panes = [] } = expectedOf(lesson);
    if (lesson !== lessons[0]) {
      await p.button("Next").click();
      await p.page.locator("#lesson article:focus").waitFor();
    }
    await shows(p, textOf(lesson.start));
    assert.equal(await title(), lesson.title);
    assert.equal(await fragmentAt(p), `#lesson=${lesson.id}`);
    await hasResults(start);
    for (const pane of panes) await paneShows(textOf(lesson.start), pane);
    if (quickFix) {
      await p.page.locator("#lists").getByText(quickFix.title.replaceAll("`", "")).click();
      await hasResults({ diagnostics: quickFix.leaves, values: quickFix.leaves.length ? start.values : solution });
    }
    const attempt = await p.text();

    await p.button("Show the solution").click();
    await shows(p, textOf(lesson.solution));
    const selected = await p.editor.evaluate((content) => {
      const { state } = content.cmTile.root.view;
      return state.sliceDoc(state.selection.main.from, state.selection.main.to);
    });
    const hasLine = ({ files }) => files.some(({ text }) => text.split("\n").includes(selected));
    assert.ok(hasLine(lesson.solution) && !hasLine(lesson.start), `The solution's change is not ${selected}`);
    await p.tab("main.fip").click();
    await hasResults({ diagnostics: [], values: solution });
    await p.button("Back to my attempt").click();
    await shows(p, attempt);
  });
}

for (const { title, project } of readExamples()) {
  test(`example: ${title}`, async () => {
    await p.button("Open").click();
    await p.page.getByRole("region", { name: "Examples" }).getByText(title, { exact: true }).click();
    await shows(p, textOf(project));
    assert.ok(await p.page.locator("#lesson").isHidden());
    assert.equal(await p.tab(/\.fip/).count(), project.files.length);
    await p.checked();
    const count = textOf(project).match(/; {2}--> /g).length;
    await eventually(async () => assert.equal((await lensValues()).length, count));
    await p.page.locator("#status").getByText("No problems").waitFor();
  });
}

test("a lesson is reached by its address, the list and the arrows, and can be closed", async () => {
  const isAt = (lesson) => eventually(async () => assert.equal(await title(), lesson.title));
  await goTo(p, `#lesson=${lessons.at(-1).id}`);
  await isAt(lessons.at(-1));
  assert.ok(await p.button("Next lesson").isDisabled());
  await p.page.getByRole("combobox", { name: "Lessons" }).selectOption({ index: 1 });
  await isAt(lessons[1]);
  await p.button("Previous lesson").click();
  await isAt(lessons[0]);
  await p.page.goBack();
  await isAt(lessons[1]);

  await p.button("Close the lesson").click();
  await p.setText("1");
  assert.ok(await p.page.locator("#lesson").isHidden());
  await goTo(p, "#new");
  await shows(p, "");
  await p.button("Tour").click();
  await shows(p, "1");
  await p.page.locator("#lesson").getByRole("link", { name: "CP-next" }).waitFor();
});
