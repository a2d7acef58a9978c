import { mkdir } from "node:fs/promises";
import { join } from "node:path";
import { fileNameOf, writeAtomically } from "../../results/run-folder.js";
import type { LogLine } from "./host.js";

export const LOG_LINES_MAX = 20_000;

/** What all nodes of a virtual variant log: a live node's lines, but stamped with run time. */
export class VirtualLog {
  private readonly lines: string[] = [];
  private omitted = 0;

  add({ atMs, level, node, message, fields = {} }: LogLine): void {
    if (this.lines.length >= LOG_LINES_MAX) {
      this.omitted++;
      return;
    }
    const pairs = Object.entries(fields).map(([key, value]) => `${key}=${JSON.stringify(value)}`);
    const time = `${(atMs / 1_000).toFixed(3)}s`;
    this.lines.push(`${[time, level, node, message, ...pairs].join(" ")}\n`);
  }

  async write(runFolder: string, variant: string): Promise<void> {
    const folder = join(runFolder, "logs", fileNameOf(variant));
    const ending = this.omitted === 0 ? "" : `${this.omitted} later lines were left out\n`;
    await mkdir(folder, { recursive: true });
    await writeAtomically(join(folder, "nodes.log"), this.lines.join("") + ending);
  }
}
