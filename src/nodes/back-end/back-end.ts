import type { Counter, Histogram } from "../../kernel/instruments.js";
import type { Node, NodeEnv } from "../../kernel/node.js";
import type { Message } from "../../protocol/messages/codec.js";
import type { ServiceBodies } from "../../protocol/messages/service.js";
import type { Wire } from "../../protocol/messages/wire.js";
import { Rank } from "../admission/waiting-line.js";
import { WorkQueue } from "../admission/work-queue.js";
import { MmeLinks } from "../common/mme-links.js";
import { backEndMetrics } from "../metrics.js";
import type { NodeSettings } from "../node-settings.js";
import type { BackEndName } from "../settings.js";

export type ServiceMessage = Message<ServiceBodies>;

/** A server behind all MMEs. It serves each request in turn, even one that its MME has given up. */
export abstract class BackEnd extends MmeLinks implements Node {
  private readonly queue: WorkQueue;
  private readonly delayMs: number;
  private readonly counters: Record<"received" | "served" | "dropped", Counter>;
  private readonly wait: Histogram;

  constructor(name: BackEndName, settings: NodeSettings, env: NodeEnv, wire: Wire) {
    super(settings, env, wire);
    const own = settings.network[name];
    if (own === undefined) throw new RangeError(`this network has no ${name}`);
    const metrics = backEndMetrics[name];
    const { instruments } = env;
    this.queue = new WorkQueue(env, own, metrics);
    this.delayMs = own.delayMs;
    this.counters = {
      received: instruments.counter(metrics.received),
      served: instruments.counter(metrics.served),
      dropped: instruments.counter(metrics.dropped),
    };
    this.wait = instruments.histogram(metrics.queueWait);
  }

  /** The work that gives the answer; undefined for a message that is no request to this server. */
  protected abstract workFor(request: ServiceMessage): (() => ServiceMessage) | undefined;

  start(): void {
    // It only ever answers.
  }

  /** What is left in its queue once the devices are done concerns nobody. */
  isSettled(): boolean {
    return true;
  }

  setCapacity(perSecond: number): void {
    this.queue.setCapacity(perSecond);
  }

  receive(peer: string, message: Uint8Array): void {
    const request = this.service.read(peer, message);
    if (request === undefined) return;
    const work = this.workFor(request);
    if (work === undefined) return this.messenger.discard("unexpected");
    const { clock } = this.env;
    const { received, served, dropped } = this.counters;
    const run = (): void => {
      served.add();
      const { kind, body } = work();
      clock.after(this.delayMs, () => this.service.send(peer, kind, body));
    };
    const drop = (): void => dropped.add();
    received.add();
    const job = { cost: 1, arrivedMs: clock.nowMs, rank: Rank.normal, wait: this.wait, run, drop };
    if (!this.queue.offer(job)) drop();
  }
}
