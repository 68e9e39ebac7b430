/** Decides which process is the server. */
import { homedir } from "node:os";
import * as path from "node:path";
import { workspace } from "vscode";
import type { Executable } from "vscode-languageclient/node";
import { pythonProgram, succeeds } from "./programs";

/** The server cannot start until the user installs something or changes `setting`. */
export class LaunchError extends Error {
  constructor(
    message: string,
    readonly setting: string,
  ) {
    super(message);
  }
}

const VERSIONED = ["3.15", "3.14", "3.13", "3.12", "3.11"].map((version) => `python${version}`);
const PYTHONS = ["python3", "python", ...(process.platform === "win32" ? ["py"] : VERSIONED)];

/** `bundle` is the folder that holds the bundled server and its dependencies. */
export async function findServer(bundle: string): Promise<Executable> {
  // The server's Node.js engine runs in VS Code's own program, unless the user names another.
  const inherited = { FIP_NODE: process.execPath, ...process.env };
  const command = configuredProgram("path");
  if (command) {
    if (!(await succeeds(command, ["--version"], bundle))) {
      throw new LaunchError(
        `Cannot run the Fi+ server "${command}". Correct fip.server.path, or clear it to use the bundled server.`,
        "fip.server.path",
      );
    }
    return { command, args: ["lsp"], options: { cwd: bundle, env: inherited } };
  }
  // The environment, unlike a flag, also reaches the server's worker. No module comes from the user's folder.
  const env = { ...inherited, PYTHONPATH: bundle, PYTHONSAFEPATH: "1", PYTHONNOUSERSITE: "1" };
  return { command: await findPython(bundle), args: ["-m", "fip_lsp", "lsp"], options: { cwd: bundle, env } };
}

async function findPython(cwd: string): Promise<string> {
  const configured = configuredProgram("python");
  for (const python of configured ? [configured] : PYTHONS) {
    const program = await pythonProgram(python, cwd);
    if (program) return program;
  }
  throw new LaunchError(
    configured
      ? `"${configured}" is not Python 3.11 or later. Correct fip.server.python, or clear it to search the PATH.`
      : "Fi+ needs Python 3.11 or later, and found none on the PATH. Install it, or name one in fip.server.python.",
    "fip.server.python",
  );
}

/** VS Code leaves an untrusted workspace's values out of these settings: see `restrictedConfigurations`. */
function configuredProgram(key: "path" | "python"): string | undefined {
  const value = workspace.getConfiguration("fip.server").get<unknown>(key);
  if (typeof value !== "string" || !value.trim()) return undefined;
  const program = value
    .trim()
    .replace(/^~(?=[/\\])/, homedir)
    .replace(/^\$\{workspaceFolder\}/, ".");
  if (path.basename(program) === program) return program;
  // A relative path in the user's own settings must not run a program out of an untrusted folder either.
  const folder = workspace.isTrusted ? workspace.workspaceFolders?.[0]?.uri.fsPath : undefined;
  return path.resolve(folder ?? homedir(), program);
}
