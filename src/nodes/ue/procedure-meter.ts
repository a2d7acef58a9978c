import type { NodeEnv } from "../../kernel/node.js";
import { OutsideView, type Verdict, type Watched } from "../common/outside-view.js";
import {
  isCongestion,
  type Objection,
  type Outcome,
  type Question,
  type RejectCause,
  type Stage,
  type Step,
} from "../common/procedure-steps.js";
import type { Failure } from "../common/request-tally.js";
import type { NetworkSettings, UeProcedure } from "../settings.js";
import type { Attempt } from "./device.js";
import { ProcedureSeries } from "./procedure-series.js";

/** How far one procedure has come. */
export class Course implements Watched {
  stage: Stage = "request";
  waitingSinceMs: number;
  objection: Objection | undefined = undefined;
  /** Both are undefined for an errand, which is in no figure. */
  series: ProcedureSeries | undefined = undefined;
  view: OutsideView | undefined = undefined;

  constructor(
    readonly procedure: UeProcedure,
    readonly lowPriority: boolean,
    readonly startedMs: number,
  ) {
    this.waitingSinceMs = startedMs;
  }
}

/** Times each step of each procedure, and so measures an external MME too. */
export class ProcedureMeter {
  private readonly series = new Map<UeProcedure, ProcedureSeries>();
  /** In the order of the network's MMEs. */
  private readonly views: readonly OutsideView[];

  constructor(
    private readonly env: NodeEnv,
    { mmes }: NetworkSettings,
  ) {
    // Only a shield knows what got past it, so there it does the measuring.
    this.views = mmes.flatMap(({ name, address, shield }) =>
      address && !shield ? new OutsideView(env, name) : [],
    );
  }

  /** The device is sending the procedure's request. */
  begin(attempt: Attempt, procedure: UeProcedure): void {
    const course = new Course(procedure, attempt.isLowPriority, this.env.clock.nowMs);
    attempt.course = course;
    if (attempt.request?.errand !== undefined) return;
    course.series = this.series.get(procedure) ?? this.addSeries(procedure);
    course.series.started.add();
    course.series.stage("request").waiting++;
    course.view = this.views[attempt.mme];
    course.view?.begin(course);
  }

  onQuestion(attempt: Attempt, question: Question): void {
    const { course } = attempt;
    if (course === undefined) return;
    this.time(attempt, course, question);
    if (course.series !== undefined) {
      course.series.stage(course.stage).waiting--;
      course.series.stage(question).waiting++;
    }
    course.stage = question;
    course.objection = undefined;
  }

  /** The device has refused the last question. That is then why the procedure fails. */
  object({ course }: Attempt, objection: Objection): void {
    if (course !== undefined) course.objection = objection;
  }

  succeed(attempt: Attempt): void {
    const { course } = attempt;
    if (course === undefined) return;
    this.time(attempt, course, "accept");
    course.series?.latency.record(this.env.clock.nowMs - course.startedMs);
    this.end(attempt, course, "succeeded", "served");
  }

  reject(attempt: Attempt, cause: RejectCause): void {
    const { course } = attempt;
    if (course === undefined) return;
    this.time(attempt, course, "reject");
    this.endAsRejected(attempt, course, isCongestion(cause) ? cause : (course.objection ?? cause));
  }

  /** The procedure ends with no word from the MME. */
  fail(attempt: Attempt, failure: Failure): void {
    const { course } = attempt;
    if (course === undefined) return;
    // A resynchronisation that goes unanswered is a request like any other.
    const isRefused = course.objection !== "sequence-number" || failure === "rejected";
    if (course.objection && isRefused) return this.endAsRejected(attempt, course, course.objection);
    course.series?.stopped(course.stage).add();
    const outcome = failure === "timeout" ? "unanswered" : "aborted";
    this.end(attempt, course, outcome, failure === "radio" ? undefined : "dropped");
  }

  private addSeries(procedure: UeProcedure): ProcedureSeries {
    const series = new ProcedureSeries(this.env.instruments, procedure);
    this.series.set(procedure, series);
    return series;
  }

  private time({ request }: Attempt, course: Course, step: Step): void {
    const { nowMs } = this.env.clock;
    const tookMs = nowMs - course.waitingSinceMs;
    course.waitingSinceMs = nowMs;
    course.series?.step(step).record(tookMs);
    course.view?.answer(course);
    request?.errand?.steps.push({ step, tookMs });
  }

  private endAsRejected(attempt: Attempt, course: Course, cause: RejectCause): void {
    course.series?.rejectsWith(cause).add();
    this.end(attempt, course, "rejected", isCongestion(cause) ? "rejected" : "served", cause);
  }

  private end(
    attempt: Attempt,
    course: Course,
    outcome: Outcome,
    verdict: Verdict | undefined,
    cause?: RejectCause,
  ): void {
    const { series, stage, procedure } = course;
    attempt.course = undefined;
    course.view?.end(course, verdict);
    if (series !== undefined) {
      series.ended[outcome].add();
      series.stage(stage).waiting--;
    }
    const errand = attempt.request?.errand;
    if (errand !== undefined) errand.ending = { procedure, outcome, stage, cause };
  }
}
