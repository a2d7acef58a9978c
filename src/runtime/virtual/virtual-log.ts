import { mkdir } from "node:fs/promises";
import { join } from "node:path";
import { fileNameOf, writeAtomically } from "../../results/run-folder.js";
import type { LogLine } from "./host.js";

export const LOG_LINES_MAX = 20_000;

/** What all nodes of a virtual variant log, in one file and stamped with run time. */
export class VirtualLog {
  private readonly lines: string[] = [];
  private omitted = 0;

  add({ fields, ...line }: LogLine): void {
    if (this.lines.length >= LOG_LINES_MAX) this.omitted++;
    else this.lines.push(`${JSON.stringify({ ...line, ...fields, ...line })}\n`);
  }

  async write(runFolder: string, variant: string): Promise<void> {
    const folder = join(runFolder, "logs", fileNameOf(variant));
    const note = { level: "warn", message: `${this.omitted} later lines were left out` };
    const ending = this.omitted === 0 ? "" : `${JSON.stringify(note)}\n`;
    await mkdir(folder, { recursive: true });
    await writeAtomically(join(folder, "nodes.log"), this.lines.join("") + ending);
  }
}
