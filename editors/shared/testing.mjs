// What the browser tests of the VS Code extension and of the playground have in common.
import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";

/** Only a failing test waits this long. */
export const PATIENCE_MS = Number(process.env.PATIENCE_SECONDS ?? 120) * 1000;

const NAMES = ["chromium", "chromium-browser", "google-chrome"];
const CANDIDATES = process.env.PATH.split(delimiter).flatMap((folder) => NAMES.map((name) => join(folder, name)));
/** The browser's path, or undefined if there is none. */
export const CHROMIUM = process.env.CHROMIUM || CANDIDATES.find(existsSync);

export function findChromium() {
  if (!CHROMIUM) throw new Error("Install chromium, or set CHROMIUM to the path of such a browser.");
  return CHROMIUM;
}

/** Repeats `attempt` until it stops throwing, with a pause after each failure. */
export async function eventually(attempt, pauseMs = 250) {
  for (const deadline = Date.now() + PATIENCE_MS; ; await sleep(pauseMs)) {
    try {
      return await attempt();
    } catch (error) {
      if (Date.now() > deadline) throw error;
    }
  }
}
