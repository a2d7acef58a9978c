import type { Clock, Timer } from "../kernel/clock.js";
import type { Counter, Instruments } from "../kernel/instruments.js";
import type { Links } from "../kernel/node.js";
import type { Random } from "../kernel/random.js";
import { runtimeMetrics } from "../kernel/runtime-metrics.js";
import type { Impairment, LinkPlan } from "../scenario/plan.js";

/** Messages that one direction of a link may hold back. One more counts as a send error. */
export const DELAYED_MESSAGES_MAX = 1_000_000;

export interface ImpairedLinksOptions {
  readonly node: string;
  /** Links that `node` is not an end of are ignored. */
  readonly links: readonly LinkPlan[];
  /** Times the delays. */
  readonly clock: Clock;
  /** Each peer gets a stream of its own from this, so the node's draws are not shifted. */
  readonly random: Random;
  readonly instruments: Instruments;
  /** Takes each message that survives, once its delay is over. */
  readonly inner: Links;
}

/** Delays add up, and a message must survive each loss. */
function combine(layers: readonly Impairment[]): Impairment {
  return layers.reduce((a, b) => ({
    delayMs: a.delayMs + b.delayMs,
    jitterMs: a.jitterMs + b.jitterMs,
    loss: 1 - (1 - a.loss) * (1 - b.loss),
  }));
}

class ImpairedLink {
  private readonly layers: Impairment[];
  private effect: Impairment;
  private random: Random | undefined;
  private dropped: Counter | undefined;
  private delayed = 0;
  private latest: Timer | undefined;

  constructor(
    private readonly peer: string,
    plan: Impairment,
    private readonly options: ImpairedLinksOptions,
  ) {
    this.layers = [plan];
    this.effect = plan;
  }

  send(message: Uint8Array): void {
    const { delayMs, jitterMs, loss } = this.effect;
    const { clock, inner, instruments } = this.options;
    if (loss > 0 && this.draw() < loss) {
      this.dropped ??= instruments.counter(runtimeMetrics.messagesImpaired, { peer: this.peer });
      this.dropped.add();
    } else if (delayMs === 0 && jitterMs === 0 && this.delayed === 0) {
      inner.send(this.peer, message);
    } else if (this.delayed >= DELAYED_MESSAGES_MAX) {
      instruments.counter(runtimeMetrics.sendErrors, { peer: this.peer }).add();
    } else {
      const dueMs = clock.nowMs + delayMs + (jitterMs > 0 ? jitterMs * this.draw() : 0);
      const notBeforeMs = this.latest?.running ? this.latest.dueMs : dueMs;
      this.delayed++;
      this.latest = clock.at(Math.max(dueMs, notBeforeMs), this.release, message);
    }
  }

  add(impairment: Impairment): () => void {
    const layer = { ...impairment };
    this.layers.push(layer);
    this.effect = combine(this.layers);
    return () => {
      if (this.layers.includes(layer)) this.layers.splice(this.layers.indexOf(layer), 1);
      this.effect = combine(this.layers);
    };
  }

  private readonly release = (message: Uint8Array): void => {
    this.delayed--;
    this.options.inner.send(this.peer, message);
  };

  private draw(): number {
    this.random ??= this.options.random.stream(`link/${this.peer}`);
    return this.random.next();
  }
}

/** Delay, jitter and loss on what one node sends. Each link's messages stay in order. */
export class ImpairedLinks implements Links {
  private readonly byPeer = new Map<string, ImpairedLink>();

  constructor(options: ImpairedLinksOptions) {
    for (const link of options.links) {
      if (link.from !== options.node && link.to !== options.node) continue;
      const peer = link.from === options.node ? link.to : link.from;
      this.byPeer.set(peer, new ImpairedLink(peer, link, options));
    }
  }

  send(peer: string, message: Uint8Array): void {
    this.byPeer.get(peer)?.send(message);
  }

  /** Adds a fault's impairment to the link's own. Call the result to take it away again. */
  impair(peer: string, impairment: Impairment): () => void {
    return this.byPeer.get(peer)?.add(impairment) ?? (() => undefined);
  }
}
