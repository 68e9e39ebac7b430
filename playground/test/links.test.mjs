// Share, and the opening of links.
import assert from "node:assert/strict";
import { createHash } from "node:crypto";
import { test } from "node:test";
import { deflateSync, inflateSync } from "node:zlib";
import { readExamples, readLessons } from "../build/content.mjs";
import { siteForTests } from "./page.mjs";
import { fragmentOf, fragmentOfBytes, goTo, profileFor, shows, stored, tells, type, VERSION_1 } from "./storage.mjs";

const site = siteForTests({ hasPython: false });
const MAX_UNPACKED_BYTES = 2_000_000;
const main = (text) => [{ name: "main.fip", text }];

async function open(t, fragment) {
  const profile = await profileFor(t, site, { permissions: ["clipboard-read", "clipboard-write"] });
  return site.open({ profile, fragment });
}

/** Shares, and returns the link on the clipboard. */
async function share(p) {
  await p.button("Share").click();
  await p.page.getByText("The link is copied.").waitFor();
  await p.button("Done").click();
  return p.page.evaluate(() => navigator.clipboard.readText());
}

function projectIn(link) {
  const [page, data] = link.split("#code=1.");
  assert.equal(page, site.url);
  assert.match(data, /^[\w-]+$/);
  return JSON.parse(inflateSync(Buffer.from(data, "base64url")));
}

test("a link of version 1 opens, and sharing it gives the same files", async (t) => {
  const p = await open(t, `#${VERSION_1.link}`);
  await shows(p, VERSION_1.project.files[0].text);
  await p.tab("parts/greeting.fip").click();
  await shows(p, VERSION_1.project.files[1].text);
  assert.deepEqual(projectIn(await share(p)), { ...VERSION_1.project, active: "parts/greeting.fip" });
  assert.deepEqual(await stored(p), {});
});

test("the released lessons and examples keep their addresses", () => {
  const missing = (released, present) => released.split(/\s+/).filter((name) => !present.some(({ id }) => id === name));
  const lessons = `merges disjointness records casts functions polymorphism calculus traits inheritance constructors
    nested-composition pictures expression-problem`;
  assert.deepEqual(missing(lessons, readLessons()), []);
  assert.deepEqual(missing("document expression-problem interpreter mixins tour", readExamples()), []);
});

test("any text comes back exactly", async (t) => {
  const texts = [
    "",
    "\ufeffa\0\t \u2028",
    "a\r\nb\rc\n",
    "\ud800 \udc00 🙂 e\u0301",
    '"\\%20#&</script>',
    "世".repeat(9999),
  ];
  const files = texts.map((text, index) => ({ name: `é ${index}.fip`, text }));
  const p = await open(t, fragmentOf(files, "é 3.fip"));
  await shows(p, texts[3]);
  assert.deepEqual(projectIn(await share(p)), { files, active: "é 3.fip" });
  await type(p, "1");
  await p.page.reload();
  await shows(p, `${texts[3]}1`);
  assert.deepEqual(projectIn(await share(p)).files, files.with(3, { name: "é 3.fip", text: `${texts[3]}1` }));
});

test("a link overwrites nothing, its edits survive a reload, and it still opens the original", async (t) => {
  const p = await open(t);
  await p.setText("1");
  const link = await share(p);
  await type(p, "2");
  const before = await stored(p);
  await p.page.goto(link);
  await shows(p, "1");
  await type(p, "3");
  await p.page.reload();
  await shows(p, "13");
  await p.page.goto(link);
  await shows(p, "1");
  await shows(await site.open({ profile: p.page.context(), fragment: new URL(link).hash }), "1");
  const after = await stored(p);
  assert.deepEqual({ ...after, ...before }, after);
  await p.page.goBack();
  await shows(p, "13");
  await goTo(p, "#lesson=merges");
  await shows(p, "12");
});

test("the link is shown if the clipboard is refused", async (t) => {
  const p = await open(t, fragmentOf(main("1")));
  await shows(p, "1");
  await p.page.evaluate(() => {
    navigator.clipboard.writeText = () => Promise.reject(new DOMException("Denied.", "NotAllowedError"));
  });
  await p.button("Share").click();
  await p.page.getByText("Copy it from here.").waitFor();
  assert.deepEqual(projectIn(await p.page.getByLabel("Link", { exact: true }).inputValue()).files, main("1"));
});

test("a bad link gets a message, and leaves what is open", async (t) => {
  const sound = fragmentOf(main("seven = 7;"));
  const named = (...names) => fragmentOf(names.map((name) => ({ name, text: "" })));
  // Its end is missing, so only a page that stops while it unpacks can know that it is too large.
  const huge = `#code=1.${deflateSync(Buffer.alloc(50_000_000, " ")).toString("base64url").slice(0, -100)}`;
  const cases = [
    ...[6, 7, 8, 9, 30, -5, -1].map((end) => [sound.slice(0, end), "damaged, or was cut short"]),
    [sound.slice(0, 30) + (sound[30] === "A" ? "B" : "A") + sound.slice(31), "damaged"],
    ["#code=1.%%%", "damaged"],
    [fragmentOfBytes(Buffer.from([0xff, 0xfe])), "damaged"],
    [sound.replace("=1.", "=2."), "newer version"],
    ["#cod", "leads to no lesson"],
    ["#lesson=none", "leads to no lesson"],
    ["#work=none", "To pass work on, use Share"],
    ...["{", "null", "[]", '{"files":[]}'].map((json) => [fragmentOfBytes(json), "It holds no files"]),
    [fragmentOf([{ name: "a.fip", text: 1 }]), "lacks its name or its text"],
    ...["", "a", "../a.fip", "/a.fip", "a//b.fip", "a\\b.fip", "a.fip\n", "<b>a</b>.fip"].map((name) => [
      named(name),
      "is not a file's name",
    ]),
    [named(`${"a".repeat(200)}.fip`), "at most 120 characters"],
    [named("a.fip", "a.fip"), "Two files can't both be called “a.fip”"],
    [named(...Array.from({ length: 101 }, (_, index) => `f${index}.fip`)), "at most 100 files"],
    [huge, "unpacks to more than 2 MB"],
  ];
  const p = await open(t);
  await p.setText("1");
  for (const [fragment, message] of cases) {
    await goTo(p, fragment);
    await tells(p, message);
    assert.equal(await p.text(), "1");
  }
  await p.page.reload();
  await tells(p, "unpacks to more than 2 MB");
  await shows(p, "1");
});

test("Share and opening agree on the largest link", async (t) => {
  const room = MAX_UNPACKED_BYTES - JSON.stringify({ files: main(""), active: "main.fip" }).length;
  const text = "x".repeat(room);
  const p = await open(t, fragmentOf(main(text), "main.fip"));
  await shows(p, text);
  assert.equal(projectIn(await share(p)).files[0].text, text);
  await goTo(p, fragmentOf(main(`${text}x`), "main.fip"));
  await tells(p, "unpacks to more than 2 MB");
  await p.setText(`${text}x`);
  await p.button("Share").click();
  await tells(p, "too large to share. A link holds at most 2 MB");
  await p.setText(createHash("shake256", { outputLength: 800_000 }).digest("base64"));
  await p.button("Share").click();
  await tells(p, "at most 1,000,000 characters");
});
