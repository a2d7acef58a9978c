// The real MME that these tests load. Point them only at one that is yours to test.
import { execFile, spawn } from "node:child_process";
import { createInterface } from "node:readline";
import { promisify } from "node:util";
import { expect, onTestFinished } from "vitest";

function setting(name: string): string {
  const variable = `STORMBED_TEST_MME_${name}`;
  const value = process.env[variable];
  if (!value)
    throw new Error(`${variable} is not set. docs/contributing.md lists what these tests need.`);
  return value;
}

/** Each is read when it is used, so a test needs only its own. */
export const realMme = {
  get host() {
    return setting("HOST");
  },
  get port() {
    return Number(setting("PORT"));
  },
  get udpPort() {
    return Number(setting("UDP_PORT"));
  },
  /** This machine's address, as the MME sees it. */
  get localAddress() {
    return setting("LOCAL");
  },
  /** The interface to capture on. */
  get interface() {
    return setting("INTERFACE");
  },
  get plmn() {
    return setting("PLMN");
  },
  get tac() {
    return Number(setting("TAC"));
  },
  get apn() {
    return setting("APN");
  },
  /** A CSV file: imsi,k,opc,amf,sqn. */
  get subscribers() {
    return setting("SUBSCRIBERS");
  },
  /** A command that restarts the core, and returns when it serves again. */
  get restartCommand() {
    return setting("RESTART");
  },
  /** A command that runs its arguments on the MME's kernel, with this machine's files. */
  get guestCommand() {
    return setting("GUEST");
  },
};

export async function restartMme(): Promise<void> {
  await promisify(execFile)(realMme.restartCommand);
}

export interface GuestProcess {
  /** Its output so far. */
  readonly lines: readonly string[];
  readonly exited: Promise<number | null>;
  untilPrinted(line: string): Promise<void>;
}

/** An emulated guest on a busy machine takes most of this to start Node. */
const GUEST_WAIT_MS_MAX = 120_000;

/** Runs Node on the MME's kernel. The program must end by itself. */
export function nodeInGuest(...args: string[]): GuestProcess {
  const child = spawn(realMme.guestCommand, [process.execPath, ...args], {
    stdio: ["ignore", "pipe", "inherit"],
    // Reading certificates would double the time that it takes to start.
    env: { ...process.env, NODE_EXTRA_CA_CERTS: undefined },
  });
  onTestFinished(() => void child.kill());
  const lines: string[] = [];
  createInterface(child.stdout).on("line", (line) => lines.push(line));
  return {
    lines,
    exited: new Promise((resolve) => child.once("close", resolve)),
    untilPrinted: (line) =>
      expect.poll(() => lines, { timeout: GUEST_WAIT_MS_MAX }).toContain(line),
  };
}
