import Denque from "denque";
import type { MmeApi, Timer } from "../api.js";

/** A phone that comes while machines are being fed waits about this long. */
const QUEUE_WAIT_MS_MAX = 20;
const QUEUE_SHARE_MAX = 0.25;

/** Hands a time point's work to the MME as fast as it is served, so its queue stays short. */
export class Feeder<Item> {
  private readonly line = new Denque<Item>();
  private cutOff: Timer | undefined;
  private feeding = false;

  constructor(
    private readonly mme: MmeApi,
    private readonly withinMs: number,
    private readonly handlers: {
      feed(item: Item): void;
      /** The MME had no room for it in time. True keeps it in line. */
      miss(item: Item): boolean;
    },
  ) {}

  get length(): number {
    return this.line.length;
  }

  add(items: readonly Item[]): void {
    for (const item of items) this.line.push(item);
    this.feed();
    this.cutOff?.cancel();
    if (!this.line.isEmpty()) this.cutOff = this.mme.clock.after(this.withinMs, this.cut);
  }

  /** To be called when the queue changes, which feeding it also does. */
  feed(): void {
    if (this.feeding || this.line.isEmpty()) return;
    this.feeding = true;
    while (this.hasRoom) {
      const item = this.line.shift();
      if (item === undefined) break;
      this.handlers.feed(item);
    }
    this.feeding = false;
    if (this.line.isEmpty()) this.cutOff?.cancel();
  }

  readonly cut = (): void => {
    const missed = this.line.toArray();
    this.line.clear();
    this.add(missed.filter((item) => this.handlers.miss(item)));
  };

  private get hasRoom(): boolean {
    const { waitMs, length, lengthMax } = this.mme.queue;
    return waitMs <= 0 || (waitMs < QUEUE_WAIT_MS_MAX && length < QUEUE_SHARE_MAX * lengthMax);
  }
}
