import { type EnbApi, preamblesIn, type SlotReport } from "../api.js";
import { pb, tryDecode } from "../payloads.js";
import { BacklogEstimate } from "./backlog-estimate.js";
import { Channel } from "./channel.js";
import { aimdMetrics } from "./metrics.js";
import { usesExactBacklog, type BarringOptions } from "./options.js";

/** An estimate below this share of the senders aimed at is as good as none. */
const NEGLIGIBLE = 0.05;
const ASK_AGAIN_AFTER_SLOTS = 20;

/** Turns a rate of successes into the cell's two barring factors. */
export class Barring {
  readonly channel: Channel;
  /** p2. */
  factor = 1;
  private readonly estimate: BacklogEstimate | undefined;
  private exactBacklog = 0;
  /** The swarm has reported a backlog since the last slot, and so will again unasked. */
  private isBeingTold = false;
  private slotsUntold = 0;
  private contenders: number;

  constructor(
    private readonly enb: EnbApi,
    private readonly options: BarringOptions,
  ) {
    const { network, cell, devices, instruments } = enb;
    const radio = { ...network.radio, preambles: preamblesIn(network.radio, cell.id) };
    this.channel = new Channel(radio, options.classOne, options.estimateScale);
    this.contenders = this.channel.contendersMax;
    this.estimate = usesExactBacklog(options) ? undefined : new BacklogEstimate(devices.count);
    instruments.gauge(aimdMetrics.backlog, () => this.backlog, { cell: String(cell.id) });
    this.broadcast();
  }

  onSlot(report: SlotReport): void {
    if (this.estimate) return this.estimate.onSlot(report);
    if (!this.isBeingTold) this.askSwarm();
    this.isBeingTold = false;
  }

  onRequest(lowPriority: boolean): void {
    this.estimate?.onRequest(lowPriority);
  }

  onSwarmMessage(payload: Uint8Array): void {
    // With the estimate the swarm has no part, so nobody would ever take a stray report back.
    if (this.estimate) return;
    this.exactBacklog = tryDecode(pb.IdealBacklog, payload)?.devices ?? this.exactBacklog;
    this.isBeingTold = this.exactBacklog > 0;
    this.slotsUntold = 0;
  }

  /** Once a slot. Returns whether there is more to do. */
  step(): boolean {
    if (this.exactBacklog > 0) {
      // The report of an empty backlog comes only once, and may have been lost.
      if (++this.slotsUntold % ASK_AGAIN_AFTER_SLOTS === 0) this.askSwarm();
      return true;
    }
    this.estimate?.step(this.contenders);
    return this.contenders > 0 && (this.estimate?.devices ?? 0) > NEGLIGIBLE * this.contenders;
  }

  /** Eq. 24 and 25; with no limit, Eq. 10. */
  aimAt(successes = Infinity): void {
    this.contenders = this.channel.contendersFor(successes);
    this.factor = this.backlog > this.contenders ? this.contenders / this.backlog : 1;
    this.broadcast();
  }

  private get backlog(): number {
    return this.options.estimateScale * (this.estimate?.devices ?? this.exactBacklog);
  }

  private askSwarm(): void {
    this.enb.send(this.enb.cell.swarm, new Uint8Array());
  }

  private broadcast(): void {
    this.enb.setFineBarring({ low: this.factor, normal: this.channel.classOneFactor });
  }
}
