// Nothing that the user types is lost.
import assert from "node:assert/strict";
import { readFile } from "node:fs/promises";
import { test } from "node:test";
import { readExamples, readLessons } from "../build/content.mjs";
import { eventually, siteForTests } from "./page.mjs";
import {
  fragmentAt,
  goTo,
  KEY_PREFIX,
  profileFor,
  savedRows,
  shows,
  stored,
  tells,
  type,
  VERSION_1,
} from "./storage.mjs";

const site = siteForTests({ hasPython: false });
const [FIRST, SECOND] = readLessons().map(({ start }) => start.files[0].text);
const MIXINS = readExamples().find(({ id }) => id === "mixins").project.files[0].text;

async function open(t, options) {
  const profile = await profileFor(t, site, options);
  return [await site.open({ profile }), profile];
}

const saveState = ({ page }) => page.locator("#save-state").textContent();

test("the last keystroke survives a reload and a closed tab", async (t) => {
  const [p, profile] = await open(t);
  await p.button("Next lesson").click();
  await shows(p, SECOND);
  assert.deepEqual(await stored(p), {});
  await type(p, "12");
  await p.page.reload();
  await shows(p, `${SECOND}12`);
  await type(p, "3");
  assert.equal(await saveState(p), "Saved");
  await p.page.close();
  const again = await site.open({ profile });
  await shows(again, `${SECOND}123`);
  assert.equal(await fragmentAt(again), "#lesson=disjointness");
});

test("each lesson, solution, example and empty project keeps its own edits", async (t) => {
  const [p] = await open(t);
  const edited = {};
  for (const fragment of ["#lesson=merges", "#solution=merges", "#example=mixins", "#new", "#new"]) {
    await goTo(p, fragment);
    if (fragment === "#new") await shows(p, "");
    await type(p, String(Object.keys(edited).length));
    edited[await fragmentAt(p)] = await p.text();
  }
  assert.equal(new Set(Object.values(edited)).size, 5);
  for (const [fragment, text] of Object.entries(edited)) {
    await goTo(p, fragment);
    await shows(p, text);
  }
  const rows = await savedRows(p);
  assert.equal(await rows.count(), 5);
  await rows.getByRole("link", { name: /Example: Mixins/ }).click();
  await shows(p, `${MIXINS}2`);
  await p.page.goBack();
  await shows(p, "4");
});

test("an empty project can be typed in at once, and its new files are saved", async (t) => {
  const [p] = await open(t);
  await p.button("Open").click();
  await p.button("Empty project").click();
  await p.page.keyboard.type("open other;");
  await p.button("New file").click();
  await p.page.getByRole("textbox", { name: "Name" }).fill("other.fip");
  await p.page.keyboard.press("Enter");
  await p.page.reload();
  await shows(p, "");
  await p.tab("main.fip").click();
  await shows(p, "open other;");
  assert.equal(await p.tab("other.fip").count(), 1);
});

test("the files and the tab that is shown are saved too, and looking at a file is no edit", async (t) => {
  const [p] = await open(t);
  await goTo(p, "#example=document");
  await p.tab("web.fip").click();
  assert.deepEqual(await stored(p), {});
  await type(p, "1");
  const web = await p.text();
  await p.tab("plain.fip").click();
  const plain = await p.text();
  await p.page.reload();
  await shows(p, plain);
  await p.tab("web.fip").click();
  await shows(p, web);
});

test("Reset shows the original, and keeps the edits", async (t) => {
  const [p] = await open(t);
  await type(p, "1");
  await p.button("Reset").click();
  await shows(p, FIRST);
  await p.button("Undo").click();
  await shows(p, `${FIRST}1`);
  await p.button("Reset").click();
  await p.page.reload();
  await shows(p, FIRST);
  await type(p, "2");
  await (await savedRows(p)).getByRole("link", { name: /before a reset/ }).click();
  await shows(p, `${FIRST}1`);
  assert.equal(Object.keys(await stored(p)).length, 2);
});

test("Delete asks first", async (t) => {
  const [p] = await open(t);
  await type(p, "1");
  const rows = await savedRows(p);
  await rows.getByRole("button", { name: "Delete" }).dblclick();
  assert.equal(Object.keys(await stored(p)).length, 1);
  await rows.getByRole("button", { name: "Delete" }).press("Enter");
  await p.button("Delete for good").click();
  assert.deepEqual(await stored(p), {});
  await shows(p, FIRST);
});

test("two tabs that start from one lesson each keep their own edits", async (t) => {
  const [a, profile] = await open(t);
  const b = await site.open({ profile });
  await type(a, "1");
  await type(b, "2");
  await Promise.all([a.page.reload(), b.page.reload()]);
  await shows(a, `${FIRST}1`);
  await shows(b, `${FIRST}2`);
  await a.button("Show the solution").click();
  await a.button("Back to my attempt").click();
  await a.button("Show the solution").waitFor();
  assert.equal(await a.text(), `${FIRST}1`);
});

test("a tab keeps what it shows when another writes over it, also after a reload", async (t) => {
  const [a, profile] = await open(t);
  await type(a, "1");
  await a.page.reload();
  await shows(a, `${FIRST}1`);
  const b = await site.open({ profile });
  await shows(b, `${FIRST}1`);
  await b.setText("2");
  await tells(a, "Another tab has edited this work");
  await Promise.all([a.page.reload(), b.page.reload()]);
  await shows(a, `${FIRST}1`);
  await shows(b, "2");
});

test("a tab that shows an older version doesn't write over the newer", async (t) => {
  const [a, profile] = await open(t);
  await type(a, "1");
  const b = await site.open({ profile });
  await type(a, "2");
  await eventually(async () => assert.deepEqual(await stored(b), await stored(a)));
  await type(b, "3");
  await tells(b, "Another tab has edited this work");
  await Promise.all([a.page.reload(), b.page.reload()]);
  await shows(a, `${FIRST}12`);
  await shows(b, `${FIRST}13`);
});

test("work that another tab deletes is still there in the tab that shows it", async (t) => {
  const [a, profile] = await open(t);
  await type(a, "1");
  const b = await site.open({ profile });
  await (await savedRows(b)).getByRole("button", { name: "Delete" }).click();
  await b.button("Delete for good").click();
  await eventually(async () => assert.equal(await saveState(a), "Not saved"));
  await a.button("Reset").click();
  await a.button("Undo").click();
  await a.page.reload();
  await shows(a, `${FIRST}1`);
});

test("when storage is full it says so, keeps the edits in the page, and saves them once there is room", async (t) => {
  const [p] = await open(t);
  await goTo(p, "#new");
  await p.setText("-- Old work.\n".repeat(200));
  await goTo(p, "#lesson=merges");
  await p.page.evaluate(() => {
    for (let size = 2 ** 22, count = 0; size >= 1; ) {
      try {
        localStorage.setItem(`filler ${count++}`, "x".repeat(size));
      } catch {
        size /= 2;
      }
    }
  });
  await type(p, "1");
  await tells(p, "storage is full");
  assert.equal(await saveState(p), "Not saved");
  await p.button("Next lesson").click();
  await shows(p, SECOND);
  await p.button("Previous lesson").click();
  await shows(p, `${FIRST}1`);
  await (await savedRows(p)).getByRole("button", { name: "Delete My project" }).click();
  await p.button("Delete for good").click();
  assert.equal(await saveState(p), "Saved");
  await p.page.reload();
  await shows(p, `${FIRST}1`);
});

test("when storage is denied it says so, works, and asks before the tab is closed", async (t) => {
  const profile = await profileFor(t, site);
  await profile.addInitScript(() => {
    const get = () => {
      throw new DOMException("Access is denied.", "SecurityError");
    };
    Object.defineProperty(window, "localStorage", { get });
  });
  const p = await site.open({ profile });
  await type(p, "1");
  await tells(p, "doesn't let the page store anything");
  await p.button("Next lesson").click();
  await (await savedRows(p)).getByRole("link", { name: /not saved/ }).click();
  await shows(p, `${FIRST}1`);
  await goTo(p, `#${VERSION_1.link}`);
  await shows(p, VERSION_1.project.files[0].text);
  await type(p, "1");
  assert.equal(await fragmentAt(p), `#${VERSION_1.link}`);
  await goTo(p, "#new");
  await shows(p, "");
  await type(p, "2");
  await p.page.goBack();
  await shows(p, `${VERSION_1.project.files[0].text}1`);
  await p.page.goForward();
  await shows(p, "2");
  const [dialog] = await Promise.all([p.page.waitForEvent("dialog"), p.page.close({ runBeforeUnload: true })]);
  assert.equal(dialog.type(), "beforeunload");
  await dialog.dismiss();
});

test("work that is damaged or from a newer version is reported, and left as it is", async (t) => {
  const sound = JSON.parse(Object.values(VERSION_1.localStorage)[0]);
  const faulty = [{ version: 2 }, { files: [] }, { files: [null] }, { title: 1 }, { savedAt: "now" }];
  const values = [...faulty.map((fault) => JSON.stringify({ ...sound, ...fault })), '{"version":1,"ti', "null", ""];
  const unreadable = Object.fromEntries(values.map((value, index) => [KEY_PREFIX + index, value]));
  const [p] = await open(t, { stored: unreadable });
  await tells(p, "Some of your work was saved by a newer version");
  await tells(p, "Some of your work is damaged");
  await shows(p, FIRST);
  await goTo(p, "#work=0");
  await tells(p, "can't be opened, as it was saved by a newer version");
  await type(p, "1");
  const after = await stored(p);
  assert.equal(Object.keys(after).length, values.length + 1);
  assert.deepEqual({ ...after, ...unreadable }, after);
  const newer = (await savedRows(p)).filter({ hasText: "newer version" });
  const [download] = await Promise.all([p.page.waitForEvent("download"), newer.getByText("Download").click()]);
  assert.equal(await readFile(await download.path(), "utf8"), values[0]);
});

test("what version 1 saved opens", async (t) => {
  const [p] = await open(t, { stored: VERSION_1.localStorage });
  await shows(p, "5 ,, true;\n");
  await goTo(p, "#lesson=merges");
  await shows(p, "1 ,, true;\n");
  const latestFirst = Object.values(VERSION_1.localStorage).map(JSON.parse).reverse();
  for (const [index, { title, files }] of latestFirst.entries()) {
    await (await savedRows(p)).nth(index).getByRole("link", { name: title }).click();
    await shows(p, files[0].text);
  }
  assert.deepEqual(await stored(p), VERSION_1.localStorage);
  await goTo(p, "#work=0a1b2c3d4e04");
  await p.button("Reset").click();
  await shows(p, VERSION_1.project.files[0].text);
});
