import { type ChildProcess, fork } from "node:child_process";
import { writeFileSync } from "node:fs";
import { getPriority } from "node:os";
import { fileURLToPath } from "node:url";
import { killWithParent } from "./reaper.js";

/** Through `dist`, so that the path also holds when this module runs from `src`. */
const MAIN = fileURLToPath(new URL("../../../../dist/cli/main.js", import.meta.url));

const V8_FLAGS = [
  // These two cut a node's peak memory by a fifth, at about the same CPU time.
  "--v8-pool-size=1",
  "--max-semi-space-size=4",
  // V8 would let garbage grow to several times the live data.
  "--heap-growing-percent=30",
  // V8 takes a lightly loaded node for an idle one, and would shrink its heap in mid-run.
  "--no-memory-reducer",
  // Less lag while code is cold.
  "--always-sparkplug",
];

/** Tells our children from a `stormbed node` that a process manager gave a channel. */
const CHILD_MARK = "STORMBED_CHILD";

/**
 * What a child sends for a restart fault. On Windows, a process that kills itself looks like one
 * that crashed: it ends with code 1 and no signal. A kill by the parent is reported as a signal.
 */
export const KILL_REQUEST = "kill me";

export interface ParentMessage {
  readonly httpPort: number;
}

export interface ProcessOptions {
  /** What follows `stormbed` on the command line. */
  readonly args: readonly string[];
  /** A file descriptor for standard output and error, or the parent's own. */
  readonly output: number | "inherit";
  readonly env?: Readonly<Record<string, string | undefined>>;
}

export interface Exit {
  readonly code: number | null;
  readonly signal: NodeJS.Signals | null;
  /** Why the process could not be started. */
  readonly error?: Error;
}

/** Linux schedules each session as a group, so a detached child would escape the user's `nice`. */
function passOnNiceness(pid: number): void {
  try {
    if (getPriority() !== 0) writeFileSync(`/proc/${pid}/autogroup`, String(getPriority()));
  } catch {
    // Other systems have no such groups, and the child has inherited the value itself.
  }
}

/** A `stormbed node` child. It loads at once, and then stands by until `listen`. */
export class NodeProcess {
  readonly ended: Promise<Exit>;
  /** Also resolves if the process ends first. */
  readonly loaded: Promise<unknown>;
  private readonly child: ChildProcess;

  static isChild(): boolean {
    return process.send !== undefined && process.env[CHILD_MARK] !== undefined;
  }

  constructor({ args, output, env }: ProcessOptions) {
    // Detached, it is in a process group of its own, which a terminal's Ctrl-C does not reach.
    const child = fork(MAIN, args, {
      detached: true,
      execArgv: V8_FLAGS,
      stdio: ["ignore", output, output, "ipc"],
      env: { ...process.env, ...env, [CHILD_MARK]: "1" },
    });
    this.child = child;
    child.on("message", (message) => {
      if (message === KILL_REQUEST) child.kill("SIGKILL");
    });
    this.ended = new Promise((resolve) => {
      child.on("exit", (code, signal) => resolve({ code, signal }));
      child.on("error", (error) => {
        if (child.pid === undefined) resolve({ code: null, signal: null, error });
      });
    });
    if (child.pid !== undefined) {
      void this.ended.then(killWithParent(child.pid));
      passOnNiceness(child.pid);
    }
    this.loaded = this.nextMessage();
  }

  /** Gives the port that it listens on, or nothing if it ended first. Port 0 takes a free one. */
  async listen(httpPort: number): Promise<number | undefined> {
    if ((await this.loaded) === undefined) return undefined;
    const answer = this.nextMessage();
    this.child.send({ httpPort } satisfies ParentMessage);
    return ((await answer) as ParentMessage | undefined)?.httpPort;
  }

  async kill(): Promise<void> {
    this.child.kill("SIGKILL");
    await this.ended;
  }

  private nextMessage(): Promise<unknown> {
    const message = new Promise((resolve) => this.child.once("message", resolve));
    return Promise.race([message, this.ended.then(() => undefined)]);
  }
}
