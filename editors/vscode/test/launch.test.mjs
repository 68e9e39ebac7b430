// Which program becomes the server.
import assert from "node:assert/strict";
import { existsSync, readdirSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { after, before, test } from "node:test";
import { setTimeout as sleep } from "node:timers/promises";
import { eventually, PYTHON, Workbench } from "./workbench.mjs";

const code = new Workbench();
const check = (name, body) => test(name, code.watched(body));

/** A program in the project that notes its arguments, and then runs `real`. */
function wrap(name, real) {
  const script = `#!/bin/sh\necho "$@" >> '${code.path(`${name}.ran`)}'\nexec '${real}' "$@"\n`;
  code.write(`project/tools/${name}`, script, { mode: 0o755 });
}

before(async () => {
  wrap("fip", join(dirname(process.env.PYTHON), "fip"));
  wrap("python", PYTHON);
  code.write("project/.vscode/settings.json", {
    "fip.server.path": code.path("project/tools/fip"),
    "fip.server.python": code.path("project/tools/python"),
  });
  code.write("project/main.fip", "40 + 2;\n");
  await code.start("project", "project/main.fip", { trusted: false });
});
after(() => code.stop());

check("without Python, a message says what to do", async () => {
  const message = code.notification(/needs Python 3\.11 or later.*fip\.server\.python/);
  await message.waitFor();
  code.installPython();
  await message.getByRole("button", { name: "Try Again" }).click();
  await code.lens("= 42").waitFor();
});

check("an untrusted workspace cannot choose the server or the interpreter", async () => {
  await code.lens("= 42").waitFor();
  assert.ok(!existsSync(code.path("fip.ran")) && !existsSync(code.path("python.ran")));
});

check("once trusted, it can", async () => {
  await code.command("Workspaces: Manage Workspace Trust");
  await code.page
    .getByRole("button", { name: /^Trust/ })
    .first()
    .click();
  await eventually(() => assert.match(readFileSync(code.path("fip.ran"), "utf8"), /^lsp$/m));
});

check("the interpreter setting applies at once, and may be relative", async () => {
  await eventually(async () => {
    code.write("project/.vscode/settings.json", { "fip.server.python": "tools/python" });
    await sleep(3000);
    assert.match(readFileSync(code.path("python.ran"), "utf8"), /^-m fip_lsp lsp$/m);
  });
});

check("a wrong path is named", async () => {
  await eventually(async () => {
    code.write("project/.vscode/settings.json", { "fip.server.path": "no-such-fip" });
    await code.notification('Cannot run the Fi+ server "no-such-fip"').waitFor({ timeout: 10_000 });
  });
});

test("the package has the grammar, a licence for each dependency, and nothing compiled", () => {
  const installed = readdirSync(code.path("extensions")).find((name) => name.startsWith("fip-lsp.fip-"));
  const files = readdirSync(code.path(`extensions/${installed}/server`), { recursive: true });
  assert.ok(files.includes("fip_lsp/parsing/fip.lark"));
  assert.deepEqual(
    files.filter((name) => /\.(so|pyd|dylib|dll)$/.test(name)),
    [],
  );
  const packages = files.filter((name) => name.endsWith(".dist-info"));
  assert.ok(packages.some((name) => name.startsWith("pygls-")));
  for (const folder of packages) {
    assert.ok(
      files.some((name) => name.startsWith(folder) && /LICEN[CS]E/i.test(name)),
      folder,
    );
  }
  const notices = readFileSync(code.path(`extensions/${installed}/THIRD-PARTY.txt`), "utf8");
  assert.match(notices, /^vscode-languageclient /m);
});
