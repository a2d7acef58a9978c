import type { LogFields, NodeEnv } from "../../kernel/node.js";
import { shieldMetrics } from "../metrics.js";
import { type Flow, Flows } from "./flows.js";
import { PriorityQueue } from "./priority-queue.js";
import type { HeldRequest, RequestClass } from "./request.js";
import { Throughput } from "./throughput.js";
import { Window } from "./window.js";
import type { WorkQueueView } from "../hooks/mme.js";
import { Pacer } from "./pacer.js";

const RESERVED_PLACES_MIN = 2;

/** Joins the window, the procedures in it and the queue before it. */
export class Throttle {
  readonly flows: Flows;
  readonly queue: PriorityQueue;
  private readonly window: Window;
  private readonly throughput: Throughput;
  private readonly pacer: Pacer;

  /** `onChange` follows each change of the queue, and the end of each procedure. */
  constructor(env: Pick<NodeEnv, "clock" | "instruments">, onChange: () => void) {
    const window = (this.window = new Window(env.clock));
    const throughput = (this.throughput = new Throughput(env));
    this.queue = new PriorityQueue(env, throughput, this, onChange);
    this.pacer = new Pacer(env.clock, () => this.queue.advance());
    this.flows = new Flows(env, window, {
      held: () => this.queue.length,
      beforeChange: () => throughput.count(this.flows.inFlight / window.limit),
      onRoom: (ended) => {
        const { length } = this.queue;
        if (ended !== undefined) this.count(ended, env.clock.nowMs);
        this.queue.advance();
        if (ended !== undefined && this.queue.length === length) onChange();
      },
    });
    env.instruments.gauge(shieldMetrics.window, () => window.limit);
  }

  get figures(): LogFields {
    const { window, queue, throughput } = this;
    const rounded = (value: number): number => Number(value.toPrecision(3));
    return {
      waiting: queue.length,
      window: window.limit,
      responseMs: rounded(window.responseMs),
      ofItWaitingMs: rounded(window.excessMs),
      perSecond: rounded(1_000 / throughput.msEach),
    };
  }

  /** The queue as schemes see it. */
  get view(): WorkQueueView {
    const { queue, window, throughput } = this;
    return {
      get length() {
        return window.isOpening ? 0 : queue.length;
      },
      get lengthMax() {
        return queue.lengthMax;
      },
      get waitMs() {
        return window.isOpening ? 0 : queue.waitMs;
      },
      get servedUnits() {
        return throughput.servedUnits;
      },
      get busyMs() {
        return throughput.busyMs;
      },
    };
  }

  begin(request: HeldRequest): void {
    const { window, throughput } = this;
    this.flows.begin(request);
    if (!window.isLarge || window.isOpening || this.queue.length === 0) return this.pacer.reset();
    this.pacer.onSent(Math.max(throughput.placeMs, window.responseMs) / window.limit);
  }

  /** The quick classes may go beyond the window, so that they never wait for slow attaches to end. */
  hasPlaceFor(requestClass: RequestClass): boolean {
    const { limit } = this.window;
    const { inFlight, inFlightByClass: taken } = this.flows;
    if (inFlight < limit && (requestClass === "emergency" || this.pacer.isDue())) return true;
    if (requestClass === "signalling" || requestClass === "low") return false;
    const slow = taken.signalling + taken.low;
    const beyond = Math.max(RESERVED_PLACES_MIN, limit / 2);
    if (requestClass === "emergency" && taken.emergency < beyond) return true;
    return slow > 0 && taken.emergency + taken.paging + taken.service < beyond;
  }

  /** The clock has a new origin, and what went before is in no figure. */
  rebase(): void {
    this.flows.forget(undefined);
    this.window.rebase();
    this.pacer.reset();
    this.queue.forgetPeak();
  }

  private count({ requestClass, startedMs, wasOverdue }: Flow, nowMs: number): void {
    const { throughput } = this;
    if (requestClass !== undefined) {
      throughput.onEnd(wasOverdue ? throughput.procedureMs : nowMs - startedMs);
    } else if (!wasOverdue) throughput.onRelease(nowMs - startedMs);
  }
}
