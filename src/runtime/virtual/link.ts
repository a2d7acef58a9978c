import type { Clock, Timer } from "../../kernel/clock.js";
import type { Counter, Instruments, Metric } from "../../kernel/instruments.js";
import { MESSAGE_BYTES_MAX } from "../../kernel/node.js";
import { runtimeMetrics } from "../../kernel/runtime-metrics.js";
import type { LinkPlan } from "../../scenario/plan.js";
import { DEAD_TICKS, REDIAL_TICKS_MIN, TICK_MS } from "../live/transport/liveness.js";
import type { Host } from "./host.js";

export const PEER_TIMEOUT_MS = DEAD_TICKS * TICK_MS;
export const REDIAL_MS = REDIAL_TICKS_MIN * TICK_MS;

/** One node's end of a link. */
export class Port {
  /** What the node has been told, which lags behind what is true. */
  isUp = false;
  private instruments: Instruments | undefined;
  private sent: Counter | undefined;
  private received: Counter | undefined;

  constructor(
    readonly link: Link,
    readonly host: Host,
    readonly peer: string,
  ) {
    host.ports.set(peer, this);
  }

  get opposite(): Port {
    const { ends } = this.link;
    return ends[0] === this ? ends[1] : ends[0];
  }

  measureWith(instruments: Instruments): void {
    this.instruments = instruments;
    this.sent = this.received = undefined;
    instruments.gauge(runtimeMetrics.linkUp, () => Number(this.isUp), { peer: this.peer });
  }

  /** Counts a message that the node sends, and says whether it leaves. */
  admit(message: Uint8Array): boolean {
    if (!this.isUp) return false;
    this.host.mayHaveChanged = true;
    if (message.length > MESSAGE_BYTES_MAX) {
      this.counter(runtimeMetrics.sendErrors)?.add();
      return false;
    }
    if (this.link.isCut) {
      this.counter(runtimeMetrics.messagesImpaired)?.add();
      return false;
    }
    (this.sent ??= this.counter(runtimeMetrics.messagesSent))?.add();
    return true;
  }

  deliver(message: Uint8Array): void {
    if (!this.isUp) return;
    if (this.host.receive(this.peer, message)) {
      (this.received ??= this.counter(runtimeMetrics.messagesReceived))?.add();
    } else {
      this.counter(runtimeMetrics.messagesImpaired)?.add();
    }
  }

  report(isUp: boolean): void {
    if (isUp === this.isUp) return;
    this.isUp = isUp;
    this.host.call((node) => (isUp ? node.peerUp(this.peer) : node.peerDown(this.peer)));
  }

  private counter(metric: Metric): Counter | undefined {
    return this.instruments?.counter(metric, { peer: this.peer });
  }
}

/**
 * Liveness as the live transport has it, without the heartbeats: a silent peer is reported down
 * after the transport's time-out, and up again after one redial.
 */
export class Link {
  readonly ends: readonly [Port, Port];
  private cuts = 0;
  private timeout: Timer | undefined;
  private redial: Timer | undefined;

  constructor(
    readonly plan: LinkPlan,
    from: Host,
    to: Host,
    private readonly clock: Clock,
  ) {
    this.ends = [new Port(this, from, to.name), new Port(this, to, from.name)];
  }

  get isCut(): boolean {
    return this.cuts > 0;
  }

  /** Cuts may overlap. Call the result to mend this one. */
  cut(): () => void {
    this.cuts++;
    this.review();
    return () => {
      this.cuts--;
      this.review();
    };
  }

  /** An end that has not noticed its peer's restart is told now: down, then up. */
  connect(): void {
    this.disconnect();
    for (const end of this.ends) end.report(true);
  }

  /** To be called whenever either end stops or starts running. */
  review(): void {
    if (this.isCut || this.ends.some((end) => !end.host.isRunning)) {
      this.redial?.cancel();
      if (this.timeout?.running || !this.ends.some((end) => end.isUp)) return;
      this.timeout = this.clock.after(PEER_TIMEOUT_MS, () => this.disconnect());
    } else if (this.ends.every((end) => end.isUp)) {
      this.timeout?.cancel();
    } else if (!this.redial?.running) {
      this.redial = this.clock.after(REDIAL_MS, () => this.connect());
    }
  }

  private disconnect(): void {
    this.timeout?.cancel();
    for (const end of this.ends) end.report(false);
  }
}
