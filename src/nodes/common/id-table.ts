/**
 * Hands out the ids from `first` on in turn, so that a freed one comes round again as late as
 * it can and a stale message rarely finds a new holder.
 */
export class IdTable<Holder> {
  private readonly holders = new Map<number, Holder>();
  private cursor: number;

  /** `startAt`, from 0 to 1, keeps a restarted node from reissuing the ids of its last life. */
  constructor(
    private readonly first: number,
    private readonly space: number,
    startAt: number,
  ) {
    this.cursor = Math.floor(startAt * space);
  }

  get size(): number {
    return this.holders.size;
  }

  /** An id that nobody holds, for `set`; undefined when all are taken. */
  nextFree(): number | undefined {
    if (this.holders.size >= this.space) return undefined;
    for (;;) {
      const id = this.first + this.cursor;
      this.cursor = (this.cursor + 1) % this.space;
      if (!this.holders.has(id)) return id;
    }
  }

  set(id: number, holder: Holder): void {
    this.holders.set(id, holder);
  }

  get(id: number): Holder | undefined {
    return this.holders.get(id);
  }

  delete(id: number): void {
    this.holders.delete(id);
  }

  values(): IterableIterator<Holder> {
    return this.holders.values();
  }
}
