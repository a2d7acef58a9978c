import type { SlotReport } from "../api.js";

const SLOT_GAIN_MAX = 0.1;
/** Where a slot holds under one preamble, the estimate follows the last five or so. */
const GAIN_PER_PREAMBLE = 0.2;
const OTHERS_GAIN = 0.02;

/**
 * How many low-priority devices wait, from what an eNodeB can see. A slot's senders, over the
 * barring factor that they drew against, are a sample of it. Those that got through name their
 * priority, and the idle preambles tell how many did not.
 */
export class BacklogEstimate {
  devices = 0;
  /** Connection requests a slot from devices of any other priority. */
  private others = 0;
  private gain = SLOT_GAIN_MAX;
  /** What one sender of the latest slot adds. */
  private weight = SLOT_GAIN_MAX;

  constructor(private readonly devicesMax: number) {}

  onSlot({ idle, single, collided, granted, lowChance }: SlotReport): void {
    if (!(lowChance > 0)) return;
    const preambles = idle + single + collided;
    const byIdle = Math.log(Math.max(idle, 0.5) / preambles) / Math.log(1 - 1 / preambles);
    const senders = collided > 0 ? Math.max(byIdle, single + 2 * collided) : single;
    this.weight = Math.min(this.devicesMax, this.gain / lowChance);
    if (senders > this.others) this.add((senders - granted) * (1 - this.others / senders));
  }

  onRequest(lowPriority: boolean): void {
    if (lowPriority) this.add(1);
    else this.others += OTHERS_GAIN;
  }

  /** Once a slot, with the number of senders that barring aims at. */
  step(contenders: number): void {
    this.devices *= 1 - this.gain;
    this.others *= 1 - OTHERS_GAIN;
    this.gain = Math.min(SLOT_GAIN_MAX, GAIN_PER_PREAMBLE * contenders);
  }

  private add(senders: number): void {
    this.devices = Math.min(this.devicesMax, this.devices + this.weight * senders);
  }
}
