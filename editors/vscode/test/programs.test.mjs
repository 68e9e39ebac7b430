// Finding a Python that, like pyenv-win's, only the shell can start. Off Windows, a script stands in for cmd.exe.
import assert from "node:assert/strict";
import { mkdtempSync, realpathSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { delimiter, join } from "node:path";
import { after, test } from "node:test";
import { pythonProgram } from "../src/programs.ts";

const { PYTHON } = process.env;
const shims = mkdtempSync(join(tmpdir(), "fip-shims-"));
const write = (name, text) => writeFileSync(join(shims, name), text, { mode: 0o755 });
after(() => rmSync(shims, { recursive: true }));

if (process.platform === "win32") {
  write("shimmed.bat", `@echo off\r\n"${PYTHON}" %*\r\n`);
  process.env.PATH += delimiter + shims;
} else {
  write("shimmed", `#!/bin/sh\necho a banner\nexec '${PYTHON}' "$@"\n`);
  write("shell", `#!/bin/sh\nPATH='${shims}' exec /bin/sh "$@"\n`);
  process.env.comspec = join(shims, "shell");
  Object.defineProperty(process, "platform", { value: "win32" });
}

test("the interpreter behind a batch file is started directly", async () => {
  assert.equal(realpathSync(await pythonProgram("shimmed", tmpdir())), realpathSync(PYTHON));
});

test("a command that is nowhere is not found", async () => {
  assert.equal(await pythonProgram("no-such-python", tmpdir()), undefined);
});
