import { appendFileSync, existsSync } from "node:fs";
import { readFile } from "node:fs/promises";
import { join } from "node:path";
import { isDeepStrictEqual } from "node:util";
import { z } from "zod";
import { InputError } from "../../kernel/input-error.js";
import { writeAtomically, writeScenario } from "../../results/run-folder.js";
import type { Scenario } from "../../scenario/scenario.js";
import { RunError } from "../../runtime/runtime.js";
import { createStudyFolder } from "../files.js";
import { outcomeSchema } from "../outcome.js";

const JOURNAL = "journal.jsonl";

/** All that decides a sweep's results. `scenario` is a digest of every point and the files named. */
const identitySchema = z.object({
  stormbed: z.string(),
  vary: z.array(z.string()),
  seeds: z.number(),
  variants: z.array(z.string()),
  scenario: z.string(),
});
export type SweepIdentity = z.infer<typeof identitySchema>;

const entrySchema = outcomeSchema.extend({ point: z.int(), variant: z.string(), seed: z.int() });
export type JournalEntry = z.infer<typeof entrySchema>;

function parseLine<Value>(schema: z.ZodType<Value>, line = ""): Value | undefined {
  try {
    return schema.parse(JSON.parse(line));
  } catch {
    return undefined;
  }
}

function differenceOf(
  stored: SweepIdentity | undefined,
  wanted: SweepIdentity,
): string | undefined {
  if (stored === undefined) return `the first line of its ${JOURNAL} cannot be read`;
  const differences: Record<keyof SweepIdentity, string> = {
    stormbed: `it was made by stormbed ${stored.stormbed}`,
    vary: `it has --vary ${stored.vary.join(" --vary ")}`,
    seeds: `it has --seeds ${stored.seeds}`,
    variants: `it has the variants ${stored.variants.join(", ")}`,
    scenario: "its scenario, a file that the scenario names, or a --set differs",
  };
  const key = identitySchema
    .keyof()
    .options.find((name) => !isDeepStrictEqual(stored[name], wanted[name]));
  return key && differences[key];
}

const keyOf = (point: number, variant: string, seed: number): string =>
  `${point} ${seed} ${variant}`;

/** The finished runs of a sweep, a line each, so that even a kill loses only those under way. */
export class Journal {
  private readonly entries = new Map<string, JournalEntry>();

  private constructor(readonly folder: string) {}

  /** Takes up the sweep in `out` if that is the same one; otherwise `out` must be free. */
  static async open(scenario: Scenario, identity: SweepIdentity, out?: string): Promise<Journal> {
    if (out === undefined || !existsSync(join(out, JOURNAL))) {
      const folder = await createStudyFolder(`${scenario.name}-sweep`, out);
      await writeScenario(folder, scenario);
      await writeAtomically(join(folder, JOURNAL), `${JSON.stringify(identity)}\n`);
      return new Journal(folder);
    }
    const journal = new Journal(out);
    const text = await readFile(join(out, JOURNAL), "utf8").catch((error: unknown) => {
      throw new InputError(`cannot resume the sweep in ${out}: ${(error as Error).message}`);
    });
    const [head, ...lines] = text.split("\n");
    const difference = differenceOf(parseLine(identitySchema, head), identity);
    if (difference !== undefined) {
      throw new InputError(
        `${out} holds a different sweep: ${difference}. Repeat its command to resume it, or choose another --out`,
      );
    }
    // A line that a kill cut short is passed over, and its run is done again.
    for (const line of lines) {
      const entry = parseLine(entrySchema, line);
      if (entry) journal.remember(entry);
    }
    if (!text.endsWith("\n")) journal.append("");
    return journal;
  }

  get size(): number {
    return this.entries.size;
  }

  find(point: number, variant: string, seed: number): JournalEntry | undefined {
    return this.entries.get(keyOf(point, variant, seed));
  }

  add(entry: JournalEntry): void {
    this.append(JSON.stringify(entry));
    this.remember(entry);
  }

  private remember(entry: JournalEntry): void {
    this.entries.set(keyOf(entry.point, entry.variant, entry.seed), entry);
  }

  private append(line: string): void {
    const file = join(this.folder, JOURNAL);
    try {
      appendFileSync(file, `${line}\n`);
    } catch (error) {
      throw new RunError(`cannot write ${file}: ${(error as Error).message}`);
    }
  }
}
