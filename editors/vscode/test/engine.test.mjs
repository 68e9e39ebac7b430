// Running a file, with `fip.evaluation.engine` set to `node`.
import { after, before, test } from "node:test";
import { Workbench } from "./workbench.mjs";

const code = new Workbench();
const GROWING = "nest A (n : Int) (x : A) : Int = if n == 0 then 0 else 1 + nest @[A] (n - 1) [x];";

async function setUp() {
  code.write("project/main.fip", `${GROWING}\nnest 42 1;\nnest 100 1;\n`);
  code.installPython();
  await code.start("project", "project/main.fip", { settings: { "fip.evaluation.engine": "node" } });
  await code.lens("= 100").waitFor();
}
before(code.watched(setUp));
after(() => code.stop());

// Only that engine has a limit on growing types.
test(
  "Run File uses Node.js",
  code.watched(async () => {
    await code.command("Fi+: Run File");
    const output = code.group(1).locator(".view-lines", { hasText: /42.*generic/ });
    await output.waitFor();
  }),
);
