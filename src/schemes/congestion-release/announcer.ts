import type { MmeApi } from "../api.js";
import { pb } from "../payloads.js";

/** Links may lose messages, so each change is sent again after these times. */
const REPEATS_MS = [100, 400, 1_600, 6_400];

interface Announcement {
  readonly release: pb.BackoffRelease.$Properties;
  readonly untilMs: number;
}

/** Keeps every eNodeB told of the releases that an MME has in force. */
export class Announcer {
  private readonly byKind = new Map<number, Announcement>();

  constructor(private readonly mme: MmeApi) {}

  announce(kind: number, announcement: Announcement): void {
    this.byKind.set(kind, announcement);
    const toAll = (): void => {
      if (this.byKind.get(kind) !== announcement) return;
      // In a site tree too, where an MME has S1 with few of the cells that its devices are in.
      for (const { enb } of this.mme.network.cells) this.send(enb, announcement);
    };
    toAll();
    for (const afterMs of REPEATS_MS) this.mme.clock.after(afterMs, toAll);
  }

  withdraw(kind: number): void {
    const { release, untilMs = 0 } = this.byKind.get(kind) ?? {};
    if (release && untilMs > this.mme.clock.nowMs) this.announce(kind, { release, untilMs: 0 });
  }

  /** The eNodeB may not yet have the answer to its S1 Setup, or may lose the first copy. */
  onEnbUp(enb: string): void {
    if (this.byKind.size === 0) return;
    for (const afterMs of REPEATS_MS) {
      this.mme.clock.after(afterMs, () => this.byKind.forEach((each) => this.send(enb, each)));
    }
  }

  private send(enb: string, { release, untilMs }: Announcement): void {
    const sentMs = this.mme.clock.nowMs;
    const forMs = Math.max(0, untilMs - sentMs);
    this.mme.send(enb, pb.CongestionRelease.encode({ release, sentMs, forMs }).finish());
  }
}
