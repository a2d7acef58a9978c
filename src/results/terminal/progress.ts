import { createLogUpdate } from "log-update";
import type { Labels, Metric } from "../../kernel/instruments.js";
import { formatDuration } from "../../kernel/units.js";
import { groupMetrics, mmeMetrics } from "../../nodes/metrics.js";
import type { VariantPlan } from "../../scenario/plan.js";
import { formatCount, formatMs } from "../format.js";
import type { Recording } from "../recording.js";
import { type Colours, coloursFor } from "./style.js";

const REDRAW_EVERY_MS = 200;
const PLAIN_LINE_EVERY_MS = 5_000;
const BAR_COLUMNS = 30;
const GROUPS_SHOWN_MAX = 8;

function counts(measured: Recording, metrics: Record<string, Metric>, labels?: Labels): string {
  return Object.entries(metrics)
    .map(([word, metric]) => `${formatCount(measured.total(metric, labels))} ${word}`)
    .join(", ");
}

function requestCounts(measured: Recording, labels?: Labels): string {
  const { succeeded, failed, pending } = groupMetrics;
  return counts(measured, { succeeded, failed, pending }, labels);
}

function position({ durationMs }: VariantPlan, { endMs }: Recording): string {
  if (endMs === 0) return "starting";
  if (endMs > durationMs) return "draining";
  const time = endMs < 100_000 ? `${(endMs / 1_000).toFixed(1)} s` : formatMs(endMs);
  return durationMs === Infinity ? time : `${time} of ${formatMs(durationMs)}`;
}

function plainLine(plan: VariantPlan, measured: Recording): string {
  const dropped = counts(measured, { "dropped by the MME": mmeMetrics.dropped });
  return `${plan.variant}: ${position(plan, measured)}, ${requestCounts(measured)}, ${dropped}`;
}

function panel(plan: VariantPlan, measured: Recording, colours: Colours): string {
  const filled = Math.round(BAR_COLUMNS * Math.min(1, measured.endMs / plan.durationMs));
  const bar = colours.cyan("━".repeat(filled)) + colours.dim("─".repeat(BAR_COLUMNS - filled));
  const groups = plan.network.groups.slice(0, GROUPS_SHOWN_MAX).map(({ name }) => name);
  const width = Math.max(3, ...groups.map((name) => name.length));
  const { served, dropped, rejected, queueLength: queued } = mmeMetrics;
  return [
    `${colours.bold(plan.variant)} ${bar} ${position(plan, measured)}`,
    ...groups.map((group) => `  ${group.padEnd(width)}  ${requestCounts(measured, { group })}`),
    `  ${"MME".padEnd(width)}  ${counts(measured, { served, dropped, rejected, queued })}`,
  ].join("\n");
}

/** Redraws a panel on a terminal, and elsewhere writes a plain line now and then. */
export class Progress {
  private readonly running = new Map<VariantPlan, Recording>();
  private readonly panel: ReturnType<typeof createLogUpdate> | undefined;
  private readonly saidUpToMs = new Map<VariantPlan, number>();
  private timer: NodeJS.Timeout | undefined;

  constructor(private readonly stream: NodeJS.WriteStream) {
    const canRedraw = stream.isTTY && process.env.TERM !== "dumb";
    // With the cursor left alone, a process that is killed leaves the terminal as it was.
    this.panel = canRedraw ? createLogUpdate(stream, { showCursor: true }) : undefined;
  }

  /** A line that stays, above the panel. */
  say(line: string): void {
    this.panel?.clear();
    this.stream.write(`${line}\n`);
  }

  begin(plan: VariantPlan, measured: Recording): void {
    this.running.set(plan, measured);
    if (this.panel === undefined) {
      const { durationMs, nodes, variant } = plan;
      const length =
        durationMs === Infinity ? "until stopped" : `for ${formatDuration(durationMs)}`;
      this.say(`${variant}: starting ${nodes.length} nodes, ${length}`);
    }
    const everyMs = this.panel === undefined ? PLAIN_LINE_EVERY_MS : REDRAW_EVERY_MS;
    this.timer ??= setInterval(() => this.draw(), everyMs).unref();
  }

  end(plan: VariantPlan): void {
    const measured = this.running.get(plan);
    if (measured === undefined) return;
    this.running.delete(plan);
    if (this.running.size === 0) this.stop();
    this.say(`${plan.variant}: ended at ${formatMs(measured.endMs)}, ${requestCounts(measured)}`);
  }

  stop(): void {
    clearInterval(this.timer);
    this.timer = undefined;
    this.panel?.clear();
  }

  private draw(): void {
    const running = [...this.running];
    const colours = coloursFor(this.stream);
    if (this.panel) return this.panel(running.map((each) => panel(...each, colours)).join("\n"));
    for (const [plan, measured] of running) {
      // Before and after a run, other lines say what goes on.
      if (measured.endMs > (this.saidUpToMs.get(plan) ?? 0)) this.say(plainLine(plan, measured));
      this.saidUpToMs.set(plan, measured.endMs);
    }
  }
}
