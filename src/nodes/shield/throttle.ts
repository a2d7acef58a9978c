import type { LogFields, NodeEnv } from "../../kernel/node.js";
import { shieldMetrics } from "../metrics.js";
import { Flows } from "./flows.js";
import { PriorityQueue } from "./priority-queue.js";
import type { RequestClass } from "./request.js";
import { Throughput } from "./throughput.js";
import { Window } from "./window.js";

const RESERVED_PLACES_MIN = 2;

/** Joins the window, the procedures in it and the queue before it. */
export class Throttle {
  readonly flows: Flows;
  readonly queue: PriorityQueue;
  private readonly window: Window;
  private readonly throughput: Throughput;

  /** `onChange` follows each change of the queue, and the end of each procedure. */
  constructor(env: Pick<NodeEnv, "clock" | "instruments">, onChange: () => void) {
    const window = (this.window = new Window(env.clock));
    const throughput = (this.throughput = new Throughput(env));
    this.queue = new PriorityQueue(env, throughput, this, onChange);
    this.flows = new Flows(env, window, {
      isHolding: () => this.queue.length > 0,
      beforeChange: () => throughput.count(this.flows.inFlight / window.limit),
      onRoom: (tookMs) => {
        const { length } = this.queue;
        if (tookMs !== undefined) throughput.onEnd(tookMs);
        this.queue.advance();
        if (tookMs !== undefined && this.queue.length === length) onChange();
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

  /** The quick classes may go beyond the window, so that they never wait for slow attaches to end. */
  hasPlaceFor(requestClass: RequestClass): boolean {
    const { limit } = this.window;
    const { inFlight, inFlightByClass: taken } = this.flows;
    if (inFlight < limit) return true;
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
    this.queue.forgetPeak();
  }
}
