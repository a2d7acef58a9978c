import { type ChildProcess, spawn } from "node:child_process";
import { mkdirSync, mkdtempSync, realpathSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";
import { onTestFinished } from "vitest";

export const MAIN = fileURLToPath(new URL("../../dist/cli/main.js", import.meta.url));

/** A new folder with these files in it. It is removed when the test ends. */
export function temporaryFolder(files: Readonly<Record<string, string | Uint8Array>> = {}): string {
  const folder = realpathSync(mkdtempSync(join(tmpdir(), "stormbed-")));
  onTestFinished(() => rmSync(folder, { recursive: true, force: true, maxRetries: 3 }));
  for (const [name, content] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), content);
  }
  return folder;
}

export interface CliOptions {
  /** A new temporary folder by default, so that `runs/` never lands in the checkout. */
  readonly cwd?: string;
  readonly env?: NodeJS.ProcessEnv;
}

export interface CliOutcome {
  /** Null when a signal ended the process. */
  readonly code: number | null;
  readonly stdout: string;
  readonly stderr: string;
  readonly cwd: string;
}

export interface RunningCli {
  readonly child: ChildProcess;
  readonly cwd: string;
  readonly ended: Promise<CliOutcome>;
  /** Resolves once standard error matches, and rejects if the command ends first. */
  waitForStderr(pattern: RegExp): Promise<RegExpExecArray>;
}

/** Starts the built command. Call it inside a test: it is killed when the test ends. */
export function startCli(args: readonly string[], options: CliOptions = {}): RunningCli {
  const cwd = options.cwd ?? temporaryFolder();
  const env = { ...process.env, NO_COLOR: "1", ...options.env };
  const child = spawn(process.execPath, [MAIN, ...args], { cwd, env, stdio: "pipe" });
  onTestFinished(() => void child.kill("SIGKILL"));
  const output = { stdout: "", stderr: "" };
  child.stdout.setEncoding("utf8").on("data", (text: string) => (output.stdout += text));
  child.stderr.setEncoding("utf8").on("data", (text: string) => (output.stderr += text));
  const ended = new Promise<CliOutcome>((resolve, reject) => {
    child.on("error", reject).on("close", (code) => resolve({ code, cwd, ...output }));
  });
  const waitForStderr = (pattern: RegExp) =>
    new Promise<RegExpExecArray>((resolve, reject) => {
      const look = () => {
        const match = pattern.exec(output.stderr);
        if (match !== null) resolve(match);
      };
      child.stderr.on("data", look);
      look();
      ended.then(() => reject(new Error(`ended without ${pattern}:\n${output.stderr}`)), reject);
    });
  return { child, cwd, ended, waitForStderr };
}

/** Runs the built command to its end. */
export function runCli(args: readonly string[], options?: CliOptions): Promise<CliOutcome> {
  return startCli(args, options).ended;
}
