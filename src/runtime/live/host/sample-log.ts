import type { Reading } from "../../../kernel/instruments.js";
import type { TraceEvent } from "../../../kernel/node.js";
import type { Cursor, Sample } from "../control/protocol.js";

/** With no conductor to collect them, every second sample is dropped at this many. */
export const SAMPLES_KEPT_MAX = 256;
/** Later events are dropped until the conductor has collected these. */
const TRACE_EVENTS_KEPT_MAX = 10_000;

interface Kept {
  readonly number: number;
  readonly atMs: number;
  readonly readings: readonly Reading[];
  readonly trace: TraceEvent[];
}

/** A node's samples, kept until the conductor's cursor has passed them. */
export class SampleLog {
  private kept: Kept[] = [];
  private taken = 0;
  private events: TraceEvent[] = [];
  private eventsKept = 0;

  trace(event: TraceEvent): void {
    if (this.eventsKept >= TRACE_EVENTS_KEPT_MAX) return;
    this.eventsKept++;
    this.events.push(event);
  }

  add(atMs: number, readings: readonly Reading[]): void {
    if (this.kept.length >= SAMPLES_KEPT_MAX) this.thin();
    this.kept.push({ number: ++this.taken, atMs, readings, trace: this.events });
    this.events = [];
  }

  /** The latest sample is always kept, so that a new conductor learns the totals. */
  after(cursor: Pick<Cursor, "sample" | "series">): Sample[] {
    this.kept = this.kept.filter(({ number }) => number > cursor.sample || number === this.taken);
    this.eventsKept = this.kept.reduce((sum, { trace }) => sum + trace.length, this.events.length);
    let seriesKnown = cursor.series;
    return this.kept
      .filter(({ number }) => number > cursor.sample)
      .map(({ readings, ...sample }) => {
        const values = readings.map(({ value }) => value);
        // A registry only grows, so the same number of series means the same series.
        if (readings.length === seriesKnown) return { ...sample, values };
        seriesKnown = readings.length;
        const series = readings.map(({ name, help, kind, labels }) => ({
          name,
          help,
          kind,
          labels,
        }));
        return { ...sample, series, values };
      });
  }

  /** Samples are cumulative, so this loses resolution and no count. */
  private thin(): void {
    const all = this.kept;
    this.kept = all.flatMap((sample, at) =>
      at % 2 === 0 ? [] : { ...sample, trace: [...(all[at - 1]?.trace ?? []), ...sample.trace] },
    );
  }
}
