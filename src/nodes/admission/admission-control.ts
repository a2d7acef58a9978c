import type { Clock } from "../../kernel/clock.js";
import type { Instruments } from "../../kernel/instruments.js";
import type { Extension } from "../../protocol/messages/common.js";
import { extensionOf, payloadOf, type SchemeParts } from "../common/scheme-parts.js";
import type { Admission, MmeHooks, MmeRequest } from "../hooks/mme.js";
import { SchemeError } from "../hooks/scheme-error.js";
import { isSessionRequest, type MessageCosts } from "../settings.js";
import { type Job, Rank } from "./waiting-line.js";
import {
  type Outcome,
  type RequestInstruments,
  requestInstruments,
  type RequestMetrics,
} from "../common/request-instruments.js";

const DEFERRED_MAX = 100_000;

export interface Refusal {
  readonly backoffMs: number | undefined;
  readonly scope: "ue" | "apn";
  readonly extensions: readonly Extension[];
}

export interface AdmissionRequest extends MmeRequest {
  /** Whether it is the first message of its connection. */
  readonly isInitial: boolean;
  readonly extensions: readonly Extension[] | undefined;
}

export interface RequestHandler<Request> {
  serve(request: Request): void;
  refuse(request: Request, refusal: Refusal): void;
  release(request: Request): void;
  /** It gets no answer. */
  drop?(request: Request): void;
}

/** A request's place in a queue that may reorder requests, or give them up. */
export interface RequestJob<Request> extends Job {
  readonly request: Request;
}

export interface AdmissionSetup<Request> {
  readonly node: string;
  readonly clock: Clock;
  readonly instruments: Instruments;
  readonly metrics: RequestMetrics;
  readonly parts: Pick<SchemeParts<MmeHooks>, "all" | "gather" | "together">;
  readonly costs: MessageCosts;
  /** `offer` is false when the queue is full. */
  readonly queue: { offer(job: RequestJob<Request>): boolean };
}

function rankOf({ cause, isInitial, lowPriority }: AdmissionRequest): Rank {
  if (cause === "emergency" || cause === "high-priority") return Rank.urgent;
  if (!isInitial || cause === "mt-access") return Rank.underWay;
  return lowPriority || cause === "delay-tolerant" ? Rank.low : Rank.normal;
}

/** Asks the schemes about each request, then queues it and counts it. */
export class AdmissionControl<Request extends AdmissionRequest> {
  private readonly requests: RequestInstruments;
  /** For each held request, the place among the schemes of the one that holds it. */
  private readonly deferred = new Map<MmeRequest, number>();
  private readonly heldAsQueued = new WeakSet<MmeRequest>();

  constructor(
    private readonly setup: AdmissionSetup<Request>,
    private readonly handler: RequestHandler<Request>,
  ) {
    this.requests = requestInstruments(setup.instruments, setup.metrics);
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

  private ask(request: Request, from: number): void {
    const parts = this.setup.parts.all;
    for (let at = from; at < parts.length; at++) {
      const part = parts[at];
      const admission = part?.hooks.admit?.(request, payloadOf(request.extensions, part.scheme));
      if (admission && admission.action !== "accept") return this.apply(request, admission, at);
    }
    this.enqueue(request, this.setup.costs[request.procedure]);
  }

  private apply(request: Request, admission: Admission, at: number): void {
    const scheme = this.setup.parts.all[at]?.scheme ?? "";
    switch (admission.action) {
      case "accept":
        return this.ask(request, at + 1);
      case "bypass":
        return this.enqueue(request, 0, false);
      case "drop":
        return this.drop(request);
      case "defer":
        if (this.deferred.size >= DEFERRED_MAX) return this.drop(request);
        this.deferred.set(request, at);
        if (admission.asQueued === true) this.heldAsQueued.add(request);
        return;
      case "reject": {
        if (request.procedure === "detach") return this.ask(request, at + 1);
        const { backoffMs, scope = "ue", extension } = admission;
        const extensions = extension ? [extensionOf(scheme, extension)] : [];
        return this.reject(request, { backoffMs, scope, extensions });
      }
      case "release":
        if (request.procedure === "detach" || !request.isInitial) {
          return this.apply(request, { action: "reject" }, at);
        }
        return this.turnAway(request, () => this.handler.release(request));
      default: {
        const reason = "its action must be accept, reject, release, drop, bypass or defer";
        throw new SchemeError(scheme, this.setup.node, "admit", reason);
      }
    }
  }

  private enqueue(request: Request, cost: number, timed = true): void {
    const run = (): void => {
      this.count(request, "served");
      this.handler.serve(request);
    };
    const arrivedMs = this.heldAsQueued.has(request) ? request.arrivedMs : this.setup.clock.nowMs;
    const wait = timed ? this.requests.waits[request.lowPriority ? "low" : "normal"] : undefined;
    const drop = (): void => this.drop(request);
    const rank = rankOf(request);
    if (!this.setup.queue.offer({ cost, arrivedMs, rank, wait, run, request, drop })) drop();
  }

  private reject(request: Request, refusal: Refusal): void {
    this.turnAway(request, () => {
      const { backoffMs, scope } = refusal;
      const forApn = scope === "apn" || isSessionRequest(request);
      const rejection = { backoffMs, apn: forApn ? request.apn : undefined };
      const added = this.setup.parts.gather((hooks) => hooks.onReject?.(request, rejection));
      const extensions = this.setup.parts.together([...refusal.extensions, ...added], "a reject");
      this.handler.refuse(request, { ...refusal, extensions });
    });
  }

  private turnAway(request: Request, answer: () => void): void {
    const run = (): void => {
      this.count(request, "rejected");
      answer();
    };
    const drop = (): void => this.drop(request);
    const { arrivedMs } = request;
    const job = {
      cost: this.setup.costs.reject,
      arrivedMs,
      rank: rankOf(request),
      run,
      request,
      drop,
    };
    if (!this.setup.queue.offer(job)) drop();
  }

  private drop(request: Request): void {
    this.count(request, "dropped");
    this.handler.drop?.(request);
  }

  private count(request: Request, outcome: Outcome): void {
    this.requests.counters.get(request.procedure)?.[outcome].add();
  }
}
