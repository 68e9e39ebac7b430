// The program of `--engine node`. Each line of its input is JSON: first a module, and then requests for its
// items. It writes their traces and outcomes likewise, and exits when its input closes, whatever it is doing.
// Its argument is the cap on memory, in MiB.
import { createInterface } from "node:readline";
import { Session } from "./session.mjs";

/** @param {object} message */
function send(message) {
  process.stdout.write(`${JSON.stringify(message)}\n`);
}

/** @type {Session | undefined} */
let session;
const input = createInterface({ input: process.stdin });
input.on("close", () => process.exit());
input.on("line", (line) => {
  const message = JSON.parse(line);
  if (session) {
    session.evaluate(message).then(send);
  } else {
    const url = `data:text/javascript;base64,${Buffer.from(message.module).toString("base64")}`;
    session = new Session(url, Number(process.argv[2]), (trace) => send({ trace }));
  }
});
