import type { Distribution } from "../../src/kernel/distribution.js";
import type { Labels, Metric } from "../../src/kernel/instruments.js";
import type { TraceEvent } from "../../src/kernel/node.js";
import { decodePdu, type Pdu, type PduBodies } from "./messages.js";
import { Recording } from "../../src/results/recording.js";
import type { VariantResult } from "../../src/results/summary.js";
import { resultOf } from "../../src/results/variant-result.js";
import type { LogLine, NodeFactory } from "../../src/runtime/virtual/host.js";
import { VirtualNetwork } from "../../src/runtime/virtual/network.js";
import type { Fault, VariantPlan } from "../../src/scenario/plan.js";

export interface Message {
  /** 0 for the messages before the start, such as S1 Setup. */
  readonly atMs: number;
  readonly from: string;
  readonly to: string;
  readonly bytes: Uint8Array;
  /** Undefined for bytes that are no known message. */
  readonly pdu: Pdu | undefined;
}

export type MessageOf<Kind extends keyof PduBodies> = Message & { body: PduBodies[Kind] };

/** One copy of a message to deliver: the same bytes and at once, unless said otherwise. */
export interface Delivery {
  readonly bytes?: Uint8Array;
  readonly delayMs?: number;
}

/**
 * Return nothing to let the message pass, `"drop"`, `{ delayMs }` to delay it (others overtake),
 * `{ bytes }` to alter it, or `[{}, { delayMs: 5 }]` to duplicate it.
 */
export type Tap = (message: Message) => "drop" | Delivery | readonly Delivery[] | undefined | void;

export interface SteppedOptions {
  readonly createNode: NodeFactory;
  /** Unlike `tap()`, this also sees the messages before the start. */
  readonly tap?: Tap;
  readonly traceImsi?: string;
  /** Give false for a long run, where keeping every message would cost too much. */
  readonly keepMessages?: boolean;
}

/** The virtual network, started at time 0 and moved by hand. It runs on past the plan's end. */
export class SteppedNetwork {
  /** Every message that a node has sent, whatever a tap then did to it. */
  readonly messages: Message[] = [];
  readonly logs: LogLine[] = [];
  readonly trace: TraceEvent[] = [];
  private readonly network: VirtualNetwork;
  private readonly recording: Recording;
  private readonly taps = new Set<Tap>();
  private hasStarted = false;

  constructor(
    readonly plan: VariantPlan,
    private readonly options: SteppedOptions,
  ) {
    if (options.tap) this.taps.add(options.tap);
    this.recording = new Recording(plan.sampleIntervalMs);
    this.network = new VirtualNetwork({
      plan,
      createNode: options.createNode,
      traceImsi: options.traceImsi,
      onSnapshot: (snapshot) => this.recording.add(snapshot),
      onTrace: (event) => this.trace.push(event),
      onLog: (line) => this.logs.push(line),
      tap: (from, to, bytes) => this.intercept(from, to, bytes),
    });
    this.network.start();
    this.hasStarted = true;
  }

  get nowMs(): number {
    return this.network.nowMs;
  }

  /** Runs everything that is due up to and at `timeMs`. */
  advanceTo(timeMs: number): void {
    this.network.advanceTo(timeMs);
  }

  advanceBy(durationMs: number): void {
    this.advanceTo(this.nowMs + durationMs);
  }

  /** Steps from instant to instant until `holds`. Throws if that takes more than `withinMs`. */
  advanceUntil(holds: () => boolean, withinMs = 600_000): void {
    const limitMs = this.nowMs + withinMs;
    while (!holds()) {
      if (this.network.nextEventMs > limitMs)
        throw new Error(`not within ${withinMs} ms: ${holds}`);
      this.advanceTo(this.network.nextEventMs);
    }
  }

  /** Stays in place until the result is called. The first tap to return something decides. */
  tap(tap: Tap): () => void {
    this.taps.add(tap);
    return () => this.taps.delete(tap);
  }

  /** The messages of one kind so far, each with its decoded `body`. */
  sent<Kind extends keyof PduBodies>(kind: Kind): MessageOf<Kind>[] {
    return this.messages
      .filter((message) => message.pdu?.kind === kind)
      .map((message) => ({ ...message, body: message.pdu?.body as PduBodies[Kind] }));
  }

  /** Hands `to` these bytes as if from `from`, and runs all that follows in this instant. */
  inject(from: string, to: string, bytes: Uint8Array): void {
    this.network.inject(from, to, bytes);
    this.advanceBy(0);
  }

  /** Kills the node now. It comes back empty after `downMs`, and its links a redial later. */
  restart(node: string, downMs = 0): void {
    this.fault({ kind: "restart", node, atMs: this.nowMs, forMs: downMs });
  }

  fault(fault: Fault): void {
    this.network.addFault(fault);
    this.advanceBy(0);
  }

  /** A counter's sum, restarts included, or a gauge now. The label `node` picks one node. */
  value(metric: Metric, labels?: Labels): number {
    return this.measure().total(metric, labels);
  }

  distribution(metric: Metric, labels?: Labels): Distribution {
    return this.measure().distribution(metric, labels);
  }

  /** How many timers the node has running. */
  timers(node: string): number {
    return this.network.host(node).timerCount;
  }

  isSettled(): boolean {
    return this.network.isSettled();
  }

  /** The result, were the run to end now. */
  result(): VariantResult {
    const ending = { endedAtMs: this.nowMs, interrupted: false, fidelityReasons: [] };
    return resultOf(this.plan, this.measure(), ending);
  }

  private measure(): Recording {
    this.network.sample();
    return this.recording;
  }

  private intercept(from: string, to: string, bytes: Uint8Array): boolean {
    const { keepMessages = true } = this.options;
    if (!keepMessages && this.taps.size === 0) return true;
    // A copy, since the receiver may work on its bytes in place.
    const kept = Uint8Array.from(bytes);
    const atMs = this.hasStarted ? this.nowMs : 0;
    const message = { atMs, from, to, bytes: kept, pdu: decodePdu(kept, this.plan.network.wire) };
    if (keepMessages) this.messages.push(message);
    for (const tap of this.taps) {
      const verdict = tap(message);
      if (verdict === "drop") return false;
      if (typeof verdict !== "object") continue;
      for (const { bytes: altered = kept, delayMs = 0 } of [verdict].flat()) {
        const deliver = () => this.network.inject(from, to, Uint8Array.from(altered));
        if (delayMs === 0) deliver();
        else this.network.clock.after(delayMs, deliver);
      }
      return false;
    }
    return true;
  }
}
