import { spawn } from "node:child_process";
import { onTestFinished } from "vitest";
import type { Container } from "./compose-project.js";

const MIB_PER_UNIT: Record<string, number> = { B: 2 ** -20, KiB: 2 ** -10, MiB: 1, GiB: 2 ** 10 };

/** Follows `docker stats` until the function that it returns is called, which sums it up. */
export function watchUsage(containers: readonly Container[]): () => string {
  const format = "usage {{.CPUPerc}} {{.MemUsage}}";
  const stats = spawn("docker", ["stats", "--format", format, ...containers.map(({ Id }) => Id)]);
  onTestFinished(() => void stats.kill());
  let output = "";
  stats.stdout.setEncoding("utf8").on("data", (text: string) => (output += text));

  return () => {
    const rows = [...output.matchAll(/usage (\S+) (?:([\d.]+)(\w+))?/g)];
    const frames = Array.from({ length: Math.floor(rows.length / containers.length) }, (_, at) =>
      rows.slice(at * containers.length, (at + 1) * containers.length),
    );
    const totals = (read: (row: RegExpExecArray) => number) =>
      frames
        .map((frame) => frame.reduce((total, row) => total + read(row), 0))
        .filter((n) => n > 0);
    const cores = totals(([, percent]) => parseFloat(percent!) / 100);
    const memory = totals(([, , amount, unit]) => Number(amount) * MIB_PER_UNIT[unit!]!);
    const mean = cores.reduce((total, value) => total + value) / cores.length;
    return (
      `${containers.length} containers took ${mean.toFixed(2)} cores on average, ` +
      `${Math.max(...cores).toFixed(2)} in their busiest second, and ${Math.max(...memory).toFixed(0)} MiB.`
    );
  };
}
