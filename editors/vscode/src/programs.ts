/** Tries the programs that may become the server. */
import { exec, execFile } from "node:child_process";
import { promisify } from "node:util";

const OPTIONS = { timeout: 30_000, windowsHide: true };
const VERSION_CHECK = "import sys; sys.exit(sys.version_info < (3, 11))";
// JSON is ASCII, whatever the console's code page is.
const PRINT_EXECUTABLE = "import json, sys; print(json.dumps(sys.executable))";

export async function succeeds(command: string, args: string[], cwd: string): Promise<boolean> {
  try {
    await promisify(execFile)(command, args, { ...OPTIONS, cwd });
    return true;
  } catch {
    return false;
  }
}

/** The program to start for the command `python`, if that is a Python that is new enough. */
export async function pythonProgram(python: string, cwd: string): Promise<string | undefined> {
  const isUsable = (program: string) => succeeds(program, ["-I", "-c", VERSION_CHECK], cwd);
  if (await isUsable(python)) return python;
  const program = process.platform === "win32" ? await behindBatchFile(python, cwd) : undefined;
  return program && (await isUsable(program)) ? program : undefined;
}

/** Only cmd.exe runs a batch file, such as pyenv-win's `python.bat`. So it is asked for the real program. */
async function behindBatchFile(python: string, cwd: string): Promise<string | undefined> {
  // A batch file that is found on the PATH under a quoted name gets a wrong `%~dp0`.
  const name = /^[\w.-]+$/.test(python) ? python : `"${python}"`;
  try {
    const { stdout } = await promisify(exec)(`${name} -I -c "${PRINT_EXECUTABLE}"`, { ...OPTIONS, cwd });
    const program: unknown = JSON.parse(stdout.trim().split("\n").at(-1) ?? "");
    return typeof program === "string" ? program : undefined;
  } catch {
    return undefined;
  }
}
