/** A datagram may come this many places late. */
export const WINDOW_DATAGRAMS = 256;

/** Lets each number pass once, and knows how many never came. Numbers start at 1. */
export class SequenceWindow {
  private highest = 0;
  private accepted = 0;
  private reportedLost = 0;
  private readonly recent = new Float64Array(WINDOW_DATAGRAMS);

  accept(sequence: number): boolean {
    const slot = sequence % WINDOW_DATAGRAMS;
    if (sequence <= this.highest - WINDOW_DATAGRAMS || this.recent[slot] === sequence) return false;
    this.recent[slot] = sequence;
    this.accepted += 1;
    if (sequence > this.highest) this.highest = sequence;
    return true;
  }

  /** How many more numbers are missing than were reported before. */
  takeLost(): number {
    const lost = Math.max(0, this.highest - this.accepted - this.reportedLost);
    this.reportedLost += lost;
    return lost;
  }
}
