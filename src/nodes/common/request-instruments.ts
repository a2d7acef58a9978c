import type { Counter, Histogram, Instruments, Labels, Metric } from "../../kernel/instruments.js";
import { type Procedure, UE_PROCEDURES } from "../settings.js";

export type Outcome = "received" | "served" | "rejected" | "dropped";
export type RequestMetrics = Readonly<Record<Outcome | "queueWait", Metric>>;

export interface RequestInstruments {
  readonly counters: ReadonlyMap<Procedure, Record<Outcome, Counter>>;
  readonly waits: Record<"low" | "normal", Histogram>;
}

/** The series that count a server's requests: an MME's from inside or outside, or a shield's. */
export function requestInstruments(
  instruments: Instruments,
  metrics: RequestMetrics,
  labels: Labels = {},
): RequestInstruments {
  const counters = new Map<Procedure, Record<Outcome, Counter>>();
  for (const procedure of UE_PROCEDURES) {
    const counter = (outcome: Outcome): Counter =>
      instruments.counter(metrics[outcome], { ...labels, procedure });
    counters.set(procedure, {
      received: counter("received"),
      served: counter("served"),
      rejected: counter("rejected"),
      dropped: counter("dropped"),
    });
  }
  const wait = (priority: string): Histogram =>
    instruments.histogram(metrics.queueWait, { ...labels, priority });
  return { counters, waits: { low: wait("low"), normal: wait("normal") } };
}
