import type { NodeEnv } from "../../kernel/node.js";
import { mmeMetrics } from "../metrics.js";
import { type UeProcedure } from "../settings.js";
import { type RequestInstruments, requestInstruments } from "./request-instruments.js";

/** A procedure that has waited this long for one message counts as dropped, should the run end. */
const OVERDUE_MS = 1_000;

export type Verdict = "served" | "rejected" | "dropped";

/** A procedure under way. */
export interface Watched {
  readonly procedure: UeProcedure;
  readonly lowPriority: boolean;
  readonly startedMs: number;
  /** Since when it has waited for the MME's next message. */
  readonly waitingSinceMs: number;
}

/** Measures an external MME into the metrics that stormbed's own MME keeps of itself. */
export class OutsideView {
  private readonly requests: RequestInstruments;
  private readonly underWay = new Set<Watched>();
  private readonly unanswered = new Set<Watched>();
  private unansweredPeak = 0;

  constructor(
    private readonly env: Pick<NodeEnv, "clock" | "instruments">,
    mme: string,
  ) {
    const { instruments } = env;
    this.requests = requestInstruments(instruments, mmeMetrics, { mme });
    instruments.gauge(mmeMetrics.queueLength, () => this.unanswered.size, { mme });
    instruments.gauge(mmeMetrics.queueLengthPeak, () => this.unansweredPeak, { mme });
    instruments.gauge(mmeMetrics.overdue, () => this.countOverdue(), { mme });
  }

  begin(watched: Watched): void {
    this.requests.counters.get(watched.procedure)?.received.add();
    this.underWay.add(watched);
    this.unansweredPeak = Math.max(this.unansweredPeak, this.unanswered.add(watched).size);
  }

  /** Only the first answer counts. */
  answer(watched: Watched): void {
    if (!this.unanswered.delete(watched)) return;
    const waitMs = this.env.clock.nowMs - watched.startedMs;
    this.requests.waits[watched.lowPriority ? "low" : "normal"].record(waitMs);
  }

  /** With no verdict, the procedure ended for a reason that is not the MME's. */
  end(watched: Watched, verdict: Verdict | undefined): void {
    this.unanswered.delete(watched);
    if (!this.underWay.delete(watched) || verdict === undefined) return;
    this.requests.counters.get(watched.procedure)?.[verdict].add();
  }

  private countOverdue(): number {
    const sinceMs = this.env.clock.nowMs - OVERDUE_MS;
    let overdue = 0;
    for (const { waitingSinceMs } of this.underWay) if (waitingSinceMs < sinceMs) overdue++;
    return overdue;
  }
}
