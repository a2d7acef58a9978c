import { join } from "node:path";
import { coloursFor, type Colours } from "../results/terminal/style.js";
import { toJson } from "../studies/files.js";
import type { Pool } from "../studies/pool/pool.js";
import { PoolProgress } from "../studies/pool/progress.js";
import { ThreadPool } from "../studies/pool/thread-pool.js";
import { displayPath } from "../scenario/data/text-file.js";
import { EXIT, interruptSignal } from "./options.js";

import type { StudyFlags } from "./study-options.js";

interface Listeners {
  onFolder(folder: string, runtime?: string): void;
  onNotice(text: string): void;
}

interface Study<Result> {
  /** Completes "Running ... into FOLDER". */
  readonly name: string;
  /** It does not know at the start how many runs it will take. */
  readonly isSearch?: boolean;
  run(listeners: Listeners, pool: Pool): Promise<{ result: Result; folder: string }>;
  /** Paragraphs to close with. */
  describe(result: Result, colours: Colours, folder: string): readonly string[];
}

/** A study as a command has it: the pool, progress, Ctrl-C, the closing text, the exit code. */
export async function studyWithTerminal<Result extends { ok: boolean; interrupted: boolean }>(
  flags: StudyFlags,
  study: Study<Result>,
): Promise<void> {
  const pool = new ThreadPool({ jobs: flags.jobs, signal: interruptSignal() });
  const progress = new PoolProgress(pool, process.stderr, !study.isSearch);
  pool.onNotice = (text) => progress.say(text);
  const listeners: Listeners = {
    onFolder: (folder, runtime = "virtual") =>
      progress.say(`Running ${study.name} (${runtime}) into ${displayPath(folder)}`),
    onNotice: (text) => progress.say(text),
  };
  const { result, folder } = await study.run(listeners, pool).finally(() => {
    progress.stop();
    return pool.close();
  });
  const forPeople = flags.json ? process.stderr : process.stdout;
  const paragraphs = [
    ...study.describe(result, coloursFor(forPeople), displayPath(folder)),
    `Report: ${join(displayPath(folder), "report.html")}`,
  ];
  forPeople.write(`\n${paragraphs.join("\n\n")}\n`);
  if (flags.json) process.stdout.write(toJson(result));
  if (result.interrupted) process.exitCode = EXIT.interrupted;
  else if (!result.ok) process.exitCode = EXIT.thresholdFailed;
}
