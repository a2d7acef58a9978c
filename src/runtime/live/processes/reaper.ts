import { spawn } from "node:child_process";
import type { Writable } from "node:stream";

/** Remembers the last line that it read, and kills those processes when its input ends. */
const SCRIPT = 'while read -r line; do pids=$line; done; [ -z "$pids" ] || kill -9 $pids';

const watched = new Set<number>();
let reaper: Writable | undefined;

function startReaper(): Writable {
  const shell = spawn("/bin/sh", ["-c", SCRIPT], {
    stdio: ["pipe", "ignore", "ignore"],
    detached: true,
  });
  // Without a shell, children still end when they see their parent's channel close.
  shell.on("error", () => undefined).unref();
  return shell.stdin.on("error", () => undefined);
}

function update(): void {
  reaper ??= startReaper();
  reaper.write(`${[...watched].join(" ")}\n`);
  if (watched.size > 0) return;
  reaper.end();
  reaper = undefined;
}

/**
 * Has `pid` killed when this process ends, however it ends. A child that is paused, stopped or
 * stuck in a loop cannot see to that itself. Call the result once the child has gone.
 */
export function killWithParent(pid: number): () => void {
  watched.add(pid);
  update();
  return () => {
    if (watched.delete(pid)) update();
  };
}
