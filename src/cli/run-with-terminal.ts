import { isAbsolute, join, relative } from "node:path";
import type { Summary } from "../results/summary.js";
import { closingText } from "../results/terminal/closing-text.js";
import { Progress } from "../results/terminal/progress.js";
import { coloursFor } from "../results/terminal/style.js";
import { type RunObserver, type RunSetup, runWith } from "../run/run.js";
import type { Scenario } from "../scenario/scenario.js";
import { EXIT, interruptSignal, type ResultFlags } from "./options.js";

export interface RunFlags extends ResultFlags {
  readonly virtual?: boolean;
  readonly pcap?: boolean;
  readonly trace?: string;
}

function shortPath(path: string): string {
  const short = relative(".", path);
  return short.startsWith("..") || isAbsolute(short) ? path : short || ".";
}

function exitCodeOf(summary: Summary): number {
  if (summary.interrupted) return EXIT.interrupted;
  return summary.ok ? 0 : EXIT.thresholdFailed;
}

/** A run as a command has it: progress, Ctrl-C, the live view, the closing table, the exit code. */
export async function runWithTerminal(
  scenario: Scenario,
  flags: RunFlags,
  setup: Omit<RunSetup, "observer"> = {},
): Promise<void> {
  const { virtual, variant: variants, out, pcap, trace: traceImsi, restartMme } = flags;
  const runtime = virtual ? "virtual" : "live";
  const progress = new Progress(process.stderr);
  for (const warning of scenario.warnings) progress.say(`warning: ${warning}`);
  const signal = interruptSignal();
  signal.addEventListener("abort", () => progress.say("Stopping, and writing what was measured."));
  const ui =
    flags.ui === undefined
      ? undefined
      : await (
          await import("../run/ui/live-view.js")
        ).openLiveView({ scenario, runtime, port: flags.ui === true ? undefined : flags.ui });

  let folder = "";
  const observer: RunObserver = {
    onFolder(path) {
      folder = shortPath(path);
      progress.say(`Running ${scenario.name} (${runtime}) into ${folder}`);
      if (ui !== undefined) progress.say(`Live view: ${ui.url}`);
    },
    onNotice: (text) => progress.say(text),
    onVariantStart(plan, measurements) {
      if (plan.durationMs === Infinity && !setup.sideBySide) {
        progress.say(`${plan.variant} runs until Ctrl-C, and no other variant follows it.`);
      }
      progress.begin(plan, measurements);
      ui?.watch(plan, measurements);
    },
    onVariantEnd(plan, result, view) {
      progress.end(plan);
      ui?.finish(view, result);
    },
    onTwinEnd: (result, view) => ui?.finish(view, result),
  };

  try {
    const options = { virtual, variants, out, pcap, traceImsi, restartMme, signal };
    const summary = await runWith(scenario, options, { ...setup, observer });
    const forPeople = flags.json ? process.stderr : process.stdout;
    const order = scenario.variants.map(({ variant }) => variant);
    forPeople.write(`\n${closingText(summary, order, coloursFor(forPeople))}`);
    forPeople.write(`\nReport: ${join(folder, "report.html")}\n`);
    if (pcap) forPeople.write(`Captures: ${join(folder, "captures")}\n`);
    if (flags.json) process.stdout.write(`${JSON.stringify(summary, null, 2)}\n`);
    process.exitCode = exitCodeOf(summary);
  } finally {
    progress.stop();
    await ui?.close();
  }
}
