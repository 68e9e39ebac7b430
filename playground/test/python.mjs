// The project's own Python, which has the programs of its tests and a plain file server.
import { join } from "node:path";

export const ROOT = join(import.meta.dirname, "../..");
export const PYTHON = process.env.PYTHON ?? join(ROOT, ".venv/bin/python");
