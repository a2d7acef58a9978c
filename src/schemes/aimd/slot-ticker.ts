import type { PartApi, Timer } from "../api.js";

/** Late enough to see a slot's service, and in time for the next slot over a link with no delay. */
export const END_OF_SLOT = 0.98;
/** After the slot's preambles have come. */
export const MIDDLE_OF_SLOT = 0.5;

/** Calls `step` once a slot, at `phase` of it, from `wake` until `step` returns false. */
export class SlotTicker {
  private timer: Timer | undefined;
  private lastSlot = -1;

  constructor(
    private readonly part: PartApi,
    private readonly phase: number,
    private readonly step: (slot: number) => boolean,
  ) {}

  wake(): void {
    if (this.timer?.running) return;
    const { clock, network } = this.part;
    const { slotMs } = network.radio;
    const slot = Math.max(this.lastSlot + 1, Math.ceil(clock.nowMs / slotMs - this.phase));
    this.timer = clock.at((slot + this.phase) * slotMs, this.tick, slot);
  }

  private readonly tick = (slot: number): void => {
    this.lastSlot = slot;
    if (this.step(slot)) this.wake();
  };
}
