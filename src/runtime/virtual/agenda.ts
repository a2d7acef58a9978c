/**
 * When each of a fixed number of parties is next due, as a tournament tree. An idle party costs
 * nothing, and a tie goes to the lowest rank and then the lowest index, whoever asked first.
 */
export class Agenda {
  private readonly leaves: number;
  private readonly duesMs: Float64Array;
  private readonly ranks: Float64Array;
  /** Entry 1 is the root; the children of entry i are 2i and 2i + 1. */
  private readonly winners: Int32Array;

  constructor(parties: number) {
    this.leaves = 2 ** Math.ceil(Math.log2(Math.max(2, parties)));
    this.duesMs = new Float64Array(this.leaves).fill(Infinity);
    this.ranks = new Float64Array(this.leaves);
    this.winners = new Int32Array(2 * this.leaves);
    for (let entry = 2 * this.leaves - 1; entry >= 1; entry--) {
      this.winners[entry] =
        entry >= this.leaves ? entry - this.leaves : (this.winners[2 * entry] ?? 0);
    }
  }

  get first(): number {
    return this.winners[1] ?? 0;
  }

  /** Infinity when nobody is due. */
  get firstDueMs(): number {
    return this.duesMs[this.first] ?? Infinity;
  }

  set(party: number, dueMs: number, rank = 0): void {
    const { duesMs, ranks, winners } = this;
    if (duesMs[party] === dueMs && ranks[party] === rank) return;
    ranks[party] = rank;
    duesMs[party] = dueMs;
    for (let entry = (this.leaves + party) >> 1; entry >= 1; entry >>= 1) {
      const left = winners[2 * entry] ?? 0;
      const right = winners[2 * entry + 1] ?? 0;
      const leftMs = duesMs[left] ?? Infinity;
      const rightMs = duesMs[right] ?? Infinity;
      const rightWins =
        rightMs < leftMs || (rightMs === leftMs && (ranks[right] ?? 0) < (ranks[left] ?? 0));
      winners[entry] = rightWins ? right : left;
    }
  }
}
