import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import type { Container } from "./compose-project.js";

const CLOCK_TICKS_PER_SECOND = 100;

export interface Usage {
  readonly atSeconds: number;
  readonly cpuSeconds: number;
  /** Resident memory, in which each process counts the pages that it shares with others. */
  readonly residentMb: number;
}

/** Of each container's first process and its children: not every engine has `docker stats`. */
export function usageOf(containers: Iterable<Container>): Usage {
  const roots = [...containers].map(({ State }) => State.Pid).join(",");
  const listed = execFileSync("ps", ["-o", "pid=,rss=", "--pid", roots, "--ppid", roots]);
  let ticks = 0;
  let residentKb = 0;
  for (const [, pid, kb] of listed.toString().matchAll(/(\d+) +(\d+)/g)) {
    const stat = readFileSync(`/proc/${pid}/stat`, "utf8").split(") ")[1]!.split(" ");
    ticks += Number(stat[11]) + Number(stat[12]);
    residentKb += Number(kb);
  }
  return {
    atSeconds: performance.now() / 1_000,
    cpuSeconds: ticks / CLOCK_TICKS_PER_SECOND,
    residentMb: residentKb / 1_024,
  };
}
