import type { CongestionReject, Counter, SwarmApi } from "../api.js";
import { pb, tryDecode } from "../payloads.js";
import { releaseMetrics } from "./metrics.js";
import { apnOf, T3346, timerKindOf } from "./timer-kind.js";

/** What a device remembers of one running timer. */
interface Hold {
  readonly device: number;
  readonly kind: number;
  readonly mmeCode: number;
  cell: number;
  /** On the MME's clock: of the reject, or of the last release that it obeyed. */
  issuedMs: number;
  untilMs: number;
  isReading: boolean;
}

/** The swarm's part: each held device hears of a release at its paging occasion, and obeys it. */
export class HeldDevices {
  /** By kind of timer, and then by device. */
  private readonly holds = new Map<number, Map<number, Hold>>();
  private readonly inCell = new Map<number, Set<Hold>>();
  private readonly broadcasts = new Map<number, readonly pb.BackoffRelease[]>();
  private readonly shortened: Counter;

  constructor(private readonly swarm: SwarmApi) {
    this.shortened = swarm.instruments.counter(releaseMetrics.shortened);
    for (const cell of swarm.cells) this.inCell.set(cell, new Set());
  }

  onReject({ access, layer, apn, waitMs }: CongestionReject, extension?: Uint8Array): void {
    const { device, cell, priority, paged } = access;
    const kind = timerKindOf(this.swarm.network, apn);
    // An extended wait time runs as T3346, but it is the eNodeB's, and no release ends it.
    const startsTimer = layer !== "rrc" || (priority === "low" && !paged);
    if (kind === undefined || waitMs === undefined || !startsTimer) return;
    this.forget(this.holds.get(kind)?.get(device));
    const origin = tryDecode(pb.BackoffOrigin, extension);
    if (origin === undefined) return;
    const { mmeCode, issuedMs } = origin;
    const untilMs = this.swarm.clock.nowMs + waitMs;
    const hold = { device, kind, mmeCode, cell, issuedMs, untilMs, isReading: false };
    this.holds.set(kind, (this.holds.get(kind) ?? new Map<number, Hold>()).set(device, hold));
    this.enter(hold);
  }

  /** A page has stopped the device's T3346. */
  onPaged(device: number): void {
    this.forget(this.holds.get(T3346)?.get(device));
  }

  onBroadcast(cell: number, payload: Uint8Array | undefined): void {
    const releases = tryDecode(pb.BroadcastReleases, payload)?.releases ?? [];
    this.broadcasts.set(cell, releases);
    if (releases.length > 0) this.inCell.get(cell)?.forEach(this.listen);
  }

  onCellChange(device: number, cell: number): void {
    for (const holds of this.holds.values()) {
      const hold = holds.get(device);
      if (hold === undefined) continue;
      this.inCell.get(hold.cell)?.delete(hold);
      hold.cell = cell;
      this.enter(hold);
    }
  }

  private enter(hold: Hold): void {
    this.inCell.get(hold.cell)?.add(hold);
    this.listen(hold);
  }

  private releaseOf({ cell, mmeCode, kind, issuedMs }: Hold): pb.BackoffRelease | undefined {
    return this.broadcasts
      .get(cell)
      ?.find((each) => each.mmeCode === mmeCode && each.apn === kind && each.issuedMs > issuedMs);
  }

  private readonly listen = (hold: Hold): void => {
    const { clock } = this.swarm;
    if (hold.untilMs <= clock.nowMs) return this.forget(hold);
    if (hold.isReading || this.releaseOf(hold) === undefined) return;
    hold.isReading = true;
    clock.at(this.swarm.nextPagingOccasionMs(hold.device), this.read, hold);
  };

  private readonly read = (hold: Hold): void => {
    const { clock, random, network } = this.swarm;
    hold.isReading = false;
    const release = this.releaseOf(hold);
    if (release === undefined || this.holds.get(hold.kind)?.get(hold.device) !== hold) return;
    hold.issuedMs = release.issuedMs;
    const untilMs = clock.nowMs + random.between(0, release.windowS * 1_000);
    if (untilMs >= hold.untilMs) return;
    hold.untilMs = untilMs;
    this.shortened.add();
    this.swarm.shortenBackoff(hold.device, untilMs, apnOf(network, hold.kind));
  };

  private forget(hold: Hold | undefined): void {
    if (hold === undefined) return;
    this.holds.get(hold.kind)?.delete(hold.device);
    this.inCell.get(hold.cell)?.delete(hold);
  }
}
