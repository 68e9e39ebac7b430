// What the tests of saved work and of links have in common.
import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { deflateSync } from "node:zlib";
import { eventually } from "./page.mjs";

export const VERSION_1 = JSON.parse(readFileSync(new URL("fixtures/version-1.json", import.meta.url), "utf8"));
export const KEY_PREFIX = "fip-playground-work:";

/** Makes a profile whose `localStorage` has the entries of `stored`. It is closed after the test `t`. */
export async function profileFor(t, site, { stored = {}, ...options } = {}) {
  const localStorage = Object.entries(stored).map(([name, value]) => ({ name, value }));
  await site.start();
  const storageState = { cookies: [], origins: [{ origin: new URL(site.url).origin, localStorage }] };
  const profile = await site.newProfile({ storageState, ...options });
  t.after(() => profile.close());
  return profile;
}

/** Packs bytes or text as the manual says, and not by the page's own code. */
export const fragmentOfBytes = (bytes) => `#code=1.${deflateSync(bytes).toString("base64url")}`;
export const fragmentOf = (files, active) => fragmentOfBytes(JSON.stringify({ files, active }));

export function goTo({ page }, fragment) {
  return page.evaluate((hash) => location.assign(hash), fragment);
}

export function fragmentAt({ page }) {
  return page.evaluate(() => location.hash);
}

export async function type({ page, editor }, text) {
  await editor.focus();
  await page.keyboard.press("ControlOrMeta+End");
  await page.keyboard.type(text);
}

export function shows(playground, text) {
  return eventually(async () => assert.equal(await playground.text(), text));
}

/** Waits for a notice, and dismisses it. */
export async function tells({ notices }, message) {
  await notices.filter({ hasText: message }).getByRole("button", { name: "Dismiss" }).click();
}

/** Returns the entries of saved work, by their keys. */
export async function stored({ page }) {
  const entries = await page.evaluate(() => Object.entries(localStorage));
  return Object.fromEntries(entries.filter(([key]) => key.startsWith(KEY_PREFIX)));
}

/** Opens the picker, and returns the rows of saved work. */
export async function savedRows(playground) {
  await playground.button("Open").click();
  return playground.page.locator("#saved-work li");
}
