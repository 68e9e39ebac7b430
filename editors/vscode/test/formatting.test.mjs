// Formatting, with `editor.formatOnSave` on.
import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { after, before, test } from "node:test";
import { eventually, Workbench } from "./workbench.mjs";

const code = new Workbench();
const check = (name, body) => test(name, code.watched(body));
const saved = () => readFileSync(code.path("project/main.fip"), "utf8");
const line = (text) => code.editor.locator(".view-line", { hasText: text });

async function setUp() {
  code.write("project/main.fip", "1;\r\n");
  code.installPython();
  await code.start("project", "project/main.fip", { settings: { "[fip]": { "editor.formatOnSave": true } } });
  await code.lens("= 1").waitFor();
}
before(code.watched(setUp));
after(() => code.stop());

check("saving formats all but a broken item, and keeps the line ends and the cursor", async () => {
  await code.setText('r={\nx="😀"++"b"};\nbroken  =  *;\nr.x;-->"😀$0b"');
  await code.press("ControlOrMeta+S");
  const wanted = 'r = {\r\n  x = "😀" ++ "b";\r\n};\r\nbroken  =  *;\r\nr.x;  -->"😀b"\r\n';
  await eventually(() => assert.equal(saved(), wanted));
  await code.page.keyboard.type("!");
  await line('"😀!b"').waitFor();
});

check("Format Selection formats only the items in it", async () => {
  await code.setText("1+1;\n$02+2;\n3+3;");
  await code.press("Shift+End", "ControlOrMeta+K", "ControlOrMeta+F");
  await line(/2\s\+\s2;/).waitFor();
  assert.equal(await line(/1\+1;|3\+3;/).count(), 2);
});
