import type { EnbApi } from "../api.js";
import { pb } from "../payloads.js";
import type { LoopSettings } from "./options.js";

const SILENT_SLOTS_MAX = 5;
const REMIND_EVERY_SLOTS = 20;
/** A report further behind than this is not late: the MME counts from somewhere else. */
const LATE_SLOTS_MAX = 200;
const DEMAND_GAIN = 0.01;
/** A cell is busy above this much of an even share, and at rest below a tenth of that. */
const BUSY_SHARE = 0.5;

function isSound({ slot, decrease, increase, ceiling, burst, evenShare }: pb.AimdFeedback) {
  const amounts = [slot, increase, burst, evenShare];
  const finite = amounts.every((amount) => amount >= 0 && amount < Infinity);
  return finite && decrease > 0 && decrease < 1 && increase > 0 && evenShare > 0 && ceiling > 0;
}

/** What one cell may send to one MME: the paper's N_L, raised and cut by that MME's feedback. */
export class Allowance {
  /** Requests a slot. */
  rate = 0;
  /** The low-priority requests a slot that have lately been meant for this MME. */
  demand = 0;
  last: pb.AimdFeedback | undefined;
  private silentSlots = 0;
  private busy = false;

  constructor(
    private readonly enb: EnbApi,
    private readonly mme: string,
    private readonly settings: LoopSettings,
  ) {}

  /** `rateMax` is what the radio can carry. */
  onFeedback(feedback: pb.AimdFeedback, rateMax: number): void {
    if (!isSound(feedback)) return;
    const behind = (this.last?.slot ?? -1) - feedback.slot;
    if (feedback.sentMs !== null) this.tell(feedback.sentMs);
    if (behind >= 0 && behind < LATE_SLOTS_MAX) return;
    this.last = feedback;
    this.silentSlots = 0;
    const { feedbackErrors } = this.settings;
    const flipped = feedbackErrors > 0 && this.enb.random.chance(feedbackErrors);
    const { congested, decrease, increase, ceiling } = feedback;
    const rate = congested !== flipped ? this.rate * (1 - decrease) : this.rate + increase;
    this.rate = Math.min(rate, ceiling, rateMax);
  }

  onRequest(): void {
    this.demand += DEMAND_GAIN;
  }

  /** Once a slot. Returns whether there is more to do. */
  step(slot: number, holdingBack: boolean): boolean {
    this.demand *= 1 - DEMAND_GAIN;
    const busyAbove = BUSY_SHARE * (this.last?.evenShare ?? Infinity);
    const wasBusy = this.busy;
    this.busy = holdingBack || this.demand > busyAbove;
    const resting = this.last?.resting === true;
    const silent = !resting && ++this.silentSlots > SILENT_SLOTS_MAX;
    if (silent && this.settings.silenceRule) this.rate *= 1 - this.settings.decrease;
    // The MME may be resting unannounced, or may have missed that this cell is busy.
    const reminds = (silent || (resting && this.busy)) && slot % REMIND_EVERY_SLOTS === 0;
    if (reminds || (this.busy && !wasBusy)) this.tell(null);
    return !resting || this.busy || this.demand > busyAbove / 10;
  }

  private tell(echoMs: number | null): void {
    this.enb.send(this.mme, pb.AimdStatus.encode({ busy: this.busy, echoMs }).finish());
  }
}
