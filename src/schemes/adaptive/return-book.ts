import { WAIT_TIME_S_MAX } from "../api.js";

const SLOT_MS = 100;
const SLOTS_PER_SECOND = 1_000 / SLOT_MS;
const SLOTS = (WAIT_TIME_S_MAX + 1) * SLOTS_PER_SECOND;
/** Devices are booked to return a little faster than they have been getting through. */
const OVERBOOKING = 1.2;

/** Gives each rejected device the shortest wait time at whose end there should be room for it. */
export class ReturnBook {
  /** A ring of the next slots, with how much of each is taken, from 0 to 1. */
  private readonly taken = new Float64Array(SLOTS);
  private slot = 0;
  private lastSlot = 0;

  /** How far ahead it is booked. */
  aheadS(nowMs: number): number {
    return Math.max(0, this.lastSlot - nowMs / SLOT_MS) / SLOTS_PER_SECOND;
  }

  book(nowMs: number, perSecond: number): number {
    const slot = Math.floor(nowMs / SLOT_MS);
    for (let past = Math.max(this.slot, slot - SLOTS); past < slot; past++) {
      this.taken[past % SLOTS] = 0;
    }
    this.slot = slot;
    const takenAfter = (waitS: number): number =>
      this.taken[(slot + waitS * SLOTS_PER_SECOND) % SLOTS] ?? 0;
    let waitS = 1;
    for (let each = 2; each <= WAIT_TIME_S_MAX && takenAfter(waitS) >= 1; each++) {
      if (takenAfter(each) < takenAfter(waitS)) waitS = each;
    }
    const booked = slot + waitS * SLOTS_PER_SECOND;
    this.taken[booked % SLOTS] = takenAfter(waitS) + SLOTS_PER_SECOND / (OVERBOOKING * perSecond);
    this.lastSlot = Math.max(this.lastSlot, booked);
    return waitS;
  }
}
