import { spawn } from "node:child_process";
import { Socket } from "node:net";
import { RunError } from "../../runtime.js";

const COMMAND_MS_MAX = 300_000;
const OUTPUT_CHARACTERS_KEPT = 2_000;

/** Runs the command of `--restart-mme` in a shell. It finds the MMEs in STORMBED_MME_ADDRESS. */
export function runRestartCommand(command: string, addresses: readonly string[]): Promise<void> {
  return new Promise((resolve, reject) => {
    const shell = spawn(command, {
      shell: true,
      // A terminal's Ctrl-C must not leave the MME half restarted.
      detached: process.platform !== "win32",
      stdio: ["ignore", "pipe", "pipe"],
      env: { ...process.env, STORMBED_MME_ADDRESS: addresses.join(" ") },
      timeout: COMMAND_MS_MAX,
    });
    let output = "";
    for (const stream of [shell.stdout, shell.stderr]) {
      stream.setEncoding("utf8").on("data", (text: string) => {
        output = (output + text).slice(-OUTPUT_CHARACTERS_KEPT);
      });
    }
    const fail = (what: string): void => {
      const said = output.trim() && `. It said:\n${output.trimEnd().replace(/^/gm, "  ")}`;
      reject(new RunError(`the command of --restart-mme ${what}${said}`));
    };
    shell.on("error", (error) => fail(`could not be started (${error.message})`));
    shell.on("exit", (code, signal) => {
      // A daemon that the command has started may keep its output open for good.
      for (const stream of [shell.stdout, shell.stderr])
        if (stream instanceof Socket) stream.unref();
      if (code === 0) return resolve();
      const what = shell.killed
        ? `did not end within ${COMMAND_MS_MAX / 1_000} s; it must return once the MME is starting`
        : `ended with ${signal ?? `exit code ${code ?? 0}`}`;
      setImmediate(fail, what);
    });
  });
}
