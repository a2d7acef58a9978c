import type { Counter, Histogram } from "../../kernel/instruments.js";
import { extensionOf, payloadOf, type SentExtension } from "../common/scheme-parts.js";
import type { Admission, MmeRequest } from "../hooks/mme.js";
import { SchemeError } from "../hooks/scheme-error.js";
import { mmeMetrics } from "../metrics.js";
import { isSessionRequest, PROCEDURES, type Procedure } from "../settings.js";
import type { MmeCore } from "./core.js";
import { extensionsOf, type Request } from "./request.js";
import type { WorkQueue } from "./work-queue.js";

const DEFERRED_MAX = 100_000;

export interface Refusal {
  readonly backoffMs: number | undefined;
  readonly scope: "ue" | "apn";
  readonly extensions: SentExtension[];
}

export interface RequestHandler {
  serve(request: Request): void;
  refuse(request: Request, refusal: Refusal): void;
  release(request: Request): void;
}

type Outcome = "received" | "served" | "rejected" | "dropped";

/** The MME's front door: it asks the schemes about each request, then queues it and counts it. */
export class Gate {
  private readonly counters = new Map<Procedure, Record<Outcome, Counter>>();
  private readonly waits: Record<"low" | "normal", Histogram>;
  private readonly followUpsDropped: Counter;
  /** For each held request, the place among the schemes of the one that holds it. */
  private readonly deferred = new Map<MmeRequest, number>();

  constructor(
    private readonly core: MmeCore,
    private readonly queue: WorkQueue,
    private readonly handler: RequestHandler,
  ) {
    const { instruments } = core.env;
    for (const procedure of PROCEDURES.filter((each) => each !== "trigger")) {
      const counter = (outcome: Outcome) => instruments.counter(mmeMetrics[outcome], { procedure });
      this.counters.set(procedure, {
        received: counter("received"),
        served: counter("served"),
        rejected: counter("rejected"),
        dropped: counter("dropped"),
      });
    }
    this.waits = {
      low: instruments.histogram(mmeMetrics.queueWait, { priority: "low" }),
      normal: instruments.histogram(mmeMetrics.queueWait, { priority: "normal" }),
    };
    this.followUpsDropped = instruments.counter(mmeMetrics.followUpsDropped);
  }

  arrive(request: Request): void {
    this.count(request, "received");
    this.ask(request, 0);
  }

  decide(request: MmeRequest, admission: Admission): void {
    const holder = this.deferred.get(request);
    if (holder === undefined) return;
    this.deferred.delete(request);
    this.apply(request as Request, admission, holder);
  }

  /** Any later message of a procedure: free, unless the scenario prices it. */
  followUp(run: () => void): void {
    const { env, network } = this.core;
    const cost = network.mme.costs.followUp;
    if (cost === 0) run();
    else if (!this.queue.offer({ cost, arrivedMs: env.clock.nowMs, run })) {
      this.followUpsDropped.add();
    }
  }

  private ask(request: Request, from: number): void {
    const parts = this.core.parts.all;
    for (let at = from; at < parts.length; at++) {
      const part = parts[at];
      const admission = part?.hooks.admit?.(request, payloadOf(extensionsOf(request), part.scheme));
      if (admission && admission.action !== "accept") return this.apply(request, admission, at);
    }
    this.enqueue(request, this.core.network.mme.costs[request.procedure]);
  }

  private apply(request: Request, admission: Admission, at: number): void {
    const scheme = this.core.parts.all[at]?.scheme ?? "";
    switch (admission.action) {
      case "accept":
        return this.ask(request, at + 1);
      case "bypass":
        return this.enqueue(request, 0, false);
      case "drop":
        return this.count(request, "dropped");
      case "defer":
        if (this.deferred.size >= DEFERRED_MAX) return this.count(request, "dropped");
        this.deferred.set(request, at);
        return;
      case "reject": {
        if (request.procedure === "detach") return this.ask(request, at + 1);
        const { backoffMs, scope = "ue", extension } = admission;
        const extensions = extension ? [extensionOf(scheme, extension)] : [];
        return this.reject(request, { backoffMs, scope, extensions });
      }
      case "release":
        if (request.procedure === "detach" || request.connection !== undefined) {
          return this.apply(request, { action: "reject" }, at);
        }
        return this.turnAway(request, () => this.handler.release(request));
      default: {
        const reason = "its action must be accept, reject, release, drop, bypass or defer";
        throw new SchemeError(scheme, this.core.site.name, "admit", reason);
      }
    }
  }

  private enqueue(request: Request, cost: number, timed = true): void {
    const run = (): void => {
      this.count(request, "served");
      this.handler.serve(request);
    };
    const arrivedMs = this.core.env.clock.nowMs;
    const wait = timed ? this.waits[request.lowPriority ? "low" : "normal"] : undefined;
    if (!this.queue.offer({ cost, arrivedMs, wait, run })) this.count(request, "dropped");
  }

  private reject(request: Request, refusal: Refusal): void {
    this.turnAway(request, () => {
      const { backoffMs, scope } = refusal;
      const forApn = scope === "apn" || isSessionRequest(request);
      const rejection = { backoffMs, apn: forApn ? request.apn : undefined };
      const added = this.core.parts.gather((hooks) => hooks.onReject?.(request, rejection));
      const extensions = this.core.parts.together([...refusal.extensions, ...added], "a reject");
      this.handler.refuse(request, { ...refusal, extensions });
    });
  }

  private turnAway(request: Request, answer: () => void): void {
    const run = (): void => {
      this.count(request, "rejected");
      answer();
    };
    const job = { cost: this.core.network.mme.costs.reject, arrivedMs: request.arrivedMs, run };
    if (!this.queue.offer(job)) this.count(request, "dropped");
  }

  private count(request: Request, outcome: Outcome): void {
    this.counters.get(request.procedure)?.[outcome].add();
  }
}
