import { Distribution } from "../kernel/distribution.js";
import type { Labels, Metric, Reading } from "../kernel/instruments.js";
import { groupMetrics, windowMetrics } from "../nodes/metrics.js";
import { SeriesIndex, SeriesView } from "./series-view.js";
import {
  putHistogram,
  putNumber,
  regroup,
  type Series,
  weightOf,
  weightOfPoint,
} from "./series.js";
import type { Snapshot } from "./snapshot.js";

/** Past either limit, neighbouring intervals are joined. Totals and percentiles do not change. */
export interface RecordingLimits {
  readonly intervalsMax: number;
  /** Numbers held, at 8 bytes each. */
  readonly weightMax: number;
}

export const RECORDING_LIMITS: RecordingLimits = { intervalsMax: 100_000, weightMax: 12_000_000 };

/** A recording as plain JSON. */
export interface RecordingData {
  readonly intervalMs: number;
  readonly endMs: number;
  readonly series: readonly Series[];
}

export interface SeriesInfo extends Metric {
  readonly kind: Reading["kind"];
  readonly labels: Labels;
}

/** A series, and what its node last said of it. */
interface Track {
  readonly series: Series;
  /** The labels as the node gave them. */
  readonly labels: Labels;
  last: Reading["value"] | undefined;
}

interface NodeState {
  readonly name: string;
  boot: string;
  /** Infinity while the node is down or idle, so that nobody waits for it. */
  reportedMs: number;
  readonly tracks: Map<string, Track>;
  /** Readings mostly come in the order of the last snapshot, which saves building their keys. */
  readonly inOrder: Track[];
}

function describes(track: Track, reading: Reading): boolean {
  if (track.series.name !== reading.name || track.series.kind !== reading.kind) return false;
  return (
    track.labels === reading.labels ||
    JSON.stringify(track.labels) === JSON.stringify(reading.labels)
  );
}

/** Turns the nodes' cumulative snapshots into what happened in each interval. */
export class Recording extends SeriesView {
  protected readonly first = 0;
  private readonly nodes = new Map<string, NodeState>();
  private stepMs: number;
  private lastMs = 0;
  private times: number[] | undefined;
  private weight = 0;

  constructor(
    sampleIntervalMs: number,
    private readonly limits = RECORDING_LIMITS,
  ) {
    super(new SeriesIndex());
    this.stepMs = sampleIntervalMs;
  }

  static from(data: RecordingData): Recording {
    const recording = new Recording(data.intervalMs);
    recording.lastMs = data.endMs;
    for (const series of data.series) recording.index.add(series);
    return recording;
  }

  /** The sample interval, or a multiple of it. The last interval may be shorter. */
  get intervalMs(): number {
    return this.stepMs;
  }

  get endMs(): number {
    return this.lastMs;
  }

  /** While the run goes on: the time up to which every running node has reported. */
  get completeMs(): number {
    return [...this.nodes.values()].reduce(
      (timeMs, node) => Math.min(timeMs, node.reportedMs),
      this.lastMs,
    );
  }

  get timesMs(): readonly number[] {
    this.times ??= Array.from({ length: this.intervalOf(this.lastMs) + 1 }, (_, index) =>
      Math.min((index + 1) * this.stepMs, this.lastMs),
    );
    return this.times;
  }

  /** With no readings, a snapshot says that nothing has changed or, with a new `boot`, all is gone. */
  add({ node, boot, atMs, readings }: Snapshot): void {
    if (atMs > this.lastMs) this.endAt(atMs);
    while (this.isOverLimit()) this.halveResolution();
    const interval = this.intervalOf(atMs);
    const state: NodeState = this.nodes.get(node) ?? {
      name: node,
      boot,
      reportedMs: atMs,
      tracks: new Map(),
      inOrder: [],
    };
    this.nodes.set(node, state);
    if (state.boot !== boot) this.reboot(state, interval);
    state.boot = boot;
    state.reportedMs = readings.length === 0 ? Infinity : atMs;
    readings.forEach((reading, at) => {
      let track = state.inOrder[at];
      if (track === undefined || !describes(track, reading)) {
        track = state.inOrder[at] = this.trackOf(state, reading);
      }
      this.record(track, reading.value, interval);
    });
  }

  /** Ends the last interval at `endedAtMs`. Whatever was read later falls into it. */
  finish(endedAtMs: number): void {
    this.endAt(Math.max(0, endedAtMs));
    this.nodes.clear();
    const last = this.intervalOf(this.lastMs);
    for (const series of this.index.all) {
      if ((series.intervals.at(-1) ?? 0) > last) regroup(series, (at) => Math.min(at, last));
    }
  }

  /** The largest value that any one of the matching gauges was seen to have. */
  peak(metric: Metric, labels?: Labels): number {
    return this.index
      .select(metric, labels)
      .reduce((peak, series) => (series.kind === "gauge" ? Math.max(peak, series.peak) : peak), 0);
  }

  /** Every series that was measured. */
  series(): readonly SeriesInfo[] {
    return this.index.all;
  }

  toData(): RecordingData {
    return { intervalMs: this.stepMs, endMs: this.lastMs, series: this.index.all };
  }

  private endAt(timeMs: number): void {
    this.lastMs = timeMs;
    this.times = undefined;
  }

  private intervalOf(timeMs: number): number {
    // The margin keeps a multiple of an interval such as 0.1 ms from rounding into the next.
    return Math.max(0, Math.ceil(timeMs / this.stepMs - 1e-9) - 1);
  }

  private record(track: Track, value: Reading["value"], interval: number): void {
    const { series, last } = track;
    if (series.kind === "histogram") {
      if (typeof value === "number" || typeof last === "number") return;
      if (value.count === (last?.count ?? 0)) return;
      const gained = last === undefined ? value : Distribution.from(value).subtract(last).toData();
      putHistogram(series, interval, gained);
      this.weight += weightOfPoint(gained);
    } else {
      const before = typeof last === "number" ? last : 0;
      // A scheme's gauge may divide by zero, and neither JSON nor a sum survives the result.
      if (typeof value !== "number" || !Number.isFinite(value) || value === before) return;
      putNumber(series, interval, series.kind === "counter" ? value - before : value);
      this.weight += 2;
    }
    track.last = value;
  }

  /** The node has lost its state: its gauges fall to zero, and what it had pending has failed. */
  private reboot(state: NodeState, interval: number): void {
    for (const track of [...state.tracks.values()]) {
      const { series, last } = track;
      const tally = [groupMetrics, windowMetrics].find(
        ({ pending }) => pending.name === series.name,
      );
      if (tally !== undefined && typeof last === "number" && last > 0) {
        const labels = { ...track.labels, reason: "restart" };
        const failed = this.trackOf(state, { ...tally.failed, kind: "counter", labels });
        if (failed.series.kind === "counter") putNumber(failed.series, interval, last);
      }
      if (series.kind === "gauge") this.record(track, 0, interval);
      track.last = undefined;
    }
  }

  private trackOf(state: NodeState, { name, help, kind, labels }: SeriesInfo): Track {
    const key = `${kind} ${name}${JSON.stringify(labels)}`;
    let track = state.tracks.get(key);
    if (track === undefined) {
      const empty = { name, help, labels: { ...labels, node: state.name }, intervals: [] };
      const series: Series =
        kind === "histogram"
          ? { ...empty, kind, values: [] }
          : { ...empty, kind, values: [], peak: 0 };
      this.index.add(series);
      track = { series, labels, last: undefined };
      state.tracks.set(key, track);
    }
    return track;
  }

  private isOverLimit(): boolean {
    const intervals = this.intervalOf(this.lastMs) + 1;
    const { intervalsMax, weightMax } = this.limits;
    return intervals > intervalsMax || (intervals > 1 && this.weight > weightMax);
  }

  private halveResolution(): void {
    this.stepMs *= 2;
    this.times = undefined;
    this.weight = 0;
    for (const series of this.index.all) {
      regroup(series, (interval) => interval >> 1);
      this.weight += weightOf(series);
    }
  }
}
