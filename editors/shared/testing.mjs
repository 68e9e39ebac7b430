// What the browser tests of the VS Code extension and of the playground have in common.
import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";

/** Only a failing test waits this long. */
export const PATIENCE_MS = Number(process.env.PATIENCE_SECONDS ?? 120) * 1000;

export function findChromium() {
  const names = ["chromium", "chromium-browser", "google-chrome"];
  const paths = process.env.PATH.split(delimiter).flatMap((folder) => names.map((name) => join(folder, name)));
  const found = process.env.CHROMIUM ?? paths.find(existsSync);
  if (!found) throw new Error("Install chromium, or set CHROMIUM to the path of such a browser.");
  return found;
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
