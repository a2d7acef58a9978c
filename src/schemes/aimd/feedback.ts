import type { Counter, Histogram, MmeApi, MmeHooks } from "../api.js";
import { pb, tryDecode } from "../payloads.js";
import { aimdMetrics } from "./metrics.js";
import type { LoopSettings } from "./options.js";
import { END_OF_SLOT, SlotTicker } from "./slot-ticker.js";

const GROWTH_GAIN = 0.5;
const CAPACITY_GAIN = 0.1;
const PROBE_EVERY_SLOTS = 20;
/** The last few reports all announce the rest, in case some are lost. */
const RESTING_REPORTS = 3;
/** All cells' bursts together, in thresholds. The default queue holds five. */
const BURST_THRESHOLDS = 2;

/** The MME's part: once a slot it tells every eNodeB whether the queue is too long. */
export class Feedback {
  private readonly ticker: SlotTicker;
  private readonly cells: number;
  private readonly delays: Histogram;
  private readonly sent: Counter;
  private readonly busyCells = new Set<string>();
  /** Requests a slot. */
  private capacity: number;
  private lengthBefore = 0;
  private growth = 0;
  private calmSlots = 0;
  private busyMsSeen = 0;
  private served = { requests: 0, tookMs: 0 };

  constructor(
    private readonly mme: MmeApi,
    private readonly settings: LoopSettings,
  ) {
    const { cells, radio } = mme.network;
    this.cells = Math.max(1, cells.filter((cell) => cell.mmes.includes(mme.node)).length);
    this.capacity = settings.capacity;
    this.delays = mme.instruments.histogram(aimdMetrics.feedbackDelay);
    this.sent = mme.instruments.counter(aimdMetrics.feedbackSent);
    mme.instruments.gauge(aimdMetrics.capacity, () => (this.capacity * 1_000) / radio.slotMs);
    this.ticker = new SlotTicker(mme, END_OF_SLOT, (slot) => this.report(slot));
    this.wake();
  }

  readonly hooks: MmeHooks = {
    onEnbUp: () => this.wake(),
    onQueueChange: () => {
      const { busyMs, length } = this.mme.queue;
      if (busyMs > this.busyMsSeen) {
        this.served.requests++;
        this.served.tookMs += busyMs - this.busyMsSeen;
        this.busyMsSeen = busyMs;
      }
      if (length > this.threshold / 2) this.wake();
    },
    onMessage: (enb, payload) => {
      const status = tryDecode(pb.AimdStatus, payload);
      if (status === undefined) return;
      if (status.busy) this.busyCells.add(enb);
      else this.busyCells.delete(enb);
      if (status.busy || status.echoMs === null) this.wake();
      const roundTripMs = this.mme.clock.nowMs - (status.echoMs ?? NaN);
      if (roundTripMs >= 0 && roundTripMs < Infinity) this.delays.record(roundTripMs / 2);
    },
  };

  private get threshold(): number {
    const { threshold, thresholdSlots } = this.settings;
    return thresholdSlots === undefined ? threshold : Math.max(1, thresholdSlots * this.capacity);
  }

  private wake(): void {
    this.calmSlots = 0;
    this.ticker.wake();
  }

  private report(slot: number): boolean {
    const { mme, settings, busyCells } = this;
    const { enbs } = mme;
    if (settings.learnCapacity) this.learnCapacity();
    const congested = this.isCongested();
    const probes = slot % PROBE_EVERY_SLOTS === 0;
    if (probes) for (const enb of busyCells) if (!enbs.includes(enb)) busyCells.delete(enb);

    // After a whole settling time of calm, every allowance has grown back.
    const calm = settings.restWhenQuiet && !congested && busyCells.size === 0;
    this.calmSlots = calm ? this.calmSlots + 1 : 0;
    const resting = this.calmSlots > settings.settlingSlots;
    const sharedAmong = (cells: number): Uint8Array =>
      pb.AimdFeedback.encode({
        slot,
        congested,
        resting,
        decrease: settings.decrease,
        increase: (settings.decrease * this.capacity) / cells,
        ceiling: (settings.ceiling * this.capacity) / cells,
        burst: (BURST_THRESHOLDS * this.threshold) / cells,
        evenShare: this.capacity / this.cells,
        sentMs: probes ? mme.clock.nowMs : null,
      }).finish();
    const toAny = sharedAmong(this.cells);
    const few = settings.countBusyCells && busyCells.size > 0 && busyCells.size < this.cells;
    const toBusy = few ? sharedAmong(busyCells.size) : toAny;
    for (const enb of enbs) mme.send(enb, busyCells.has(enb) ? toBusy : toAny);
    this.sent.add(enbs.length);
    return this.calmSlots < settings.settlingSlots + RESTING_REPORTS;
  }

  private isCongested(): boolean {
    const { length } = this.mme.queue;
    this.growth += GROWTH_GAIN * (length - this.lengthBefore - this.growth);
    this.lengthBefore = length;
    return length + this.settings.lookAheadSlots * this.growth > this.threshold;
  }

  /** Averages the time that a request takes, which holds for an MME that is often idle too. */
  private learnCapacity(): void {
    const { requests, tookMs } = this.served;
    if (requests === 0) return;
    this.served = { requests: 0, tookMs: 0 };
    const slotsEach = tookMs / requests / this.mme.network.radio.slotMs;
    this.capacity = 1 / ((1 - CAPACITY_GAIN) / this.capacity + CAPACITY_GAIN * slotsEach);
  }
}
