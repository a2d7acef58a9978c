import type { Counter, Histogram, Instruments } from "../../kernel/instruments.js";
import {
  type Outcome,
  OUTCOMES,
  type RejectCause,
  type Stage,
  type Step,
} from "../common/procedure-steps.js";
import { procedureMetrics } from "../metrics.js";
import type { UeProcedure } from "../settings.js";

/** The series of one kind of procedure. Most are made at their first use. */
export class ProcedureSeries {
  readonly started: Counter;
  readonly ended: Readonly<Record<Outcome, Counter>>;
  readonly latency: Histogram;
  private readonly steps = new Map<Step, Histogram>();
  private readonly stages = new Map<Stage, { waiting: number }>();
  private readonly rejects = new Map<RejectCause, Counter>();

  constructor(
    private readonly instruments: Instruments,
    private readonly procedure: UeProcedure,
  ) {
    const ended = OUTCOMES.map((outcome) => [
      outcome,
      instruments.counter(procedureMetrics.ended, { procedure, outcome }),
    ]);
    this.started = instruments.counter(procedureMetrics.started, { procedure });
    this.ended = Object.fromEntries(ended) as Record<Outcome, Counter>;
    this.latency = instruments.histogram(procedureMetrics.latency, { procedure });
  }

  step(step: Step): Histogram {
    const { steps, instruments, procedure } = this;
    let histogram = steps.get(step);
    if (histogram === undefined) {
      histogram = instruments.histogram(procedureMetrics.step, { procedure, step });
      steps.set(step, histogram);
    }
    return histogram;
  }

  stage(after: Stage): { waiting: number } {
    const known = this.stages.get(after);
    if (known !== undefined) return known;
    const { procedure } = this;
    const stage = { waiting: 0 };
    this.instruments.gauge(procedureMetrics.waiting, () => stage.waiting, { procedure, after });
    this.stages.set(after, stage);
    return stage;
  }

  stopped(after: Stage): Counter {
    return this.instruments.counter(procedureMetrics.stopped, { procedure: this.procedure, after });
  }

  rejectsWith(cause: RejectCause): Counter {
    const { rejects, instruments, procedure } = this;
    const counter =
      rejects.get(cause) ?? instruments.counter(procedureMetrics.rejects, { procedure, cause });
    rejects.set(cause, counter);
    return counter;
  }
}
