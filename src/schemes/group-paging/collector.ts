import type { MmeApi, Timer } from "../api.js";
import type { Budget } from "./budget.js";
import { firstChunkSize, nextChunkSize } from "./chunk-size.js";
import { cover, type Piece } from "./cover.js";
import type { Options } from "./options.js";
import type { Roster } from "./roster.js";

/** How often a burst is checked for having died down without an end mark. */
const CHECK_EVERY_MS = 200;
/** An automatic chunk is meant to fill in two cycles at most. */
const AUTO_FILL_CYCLES_MAX = 3;
const FILL_MS_MAX = 60_000;
/** Fewer devices are not worth one of the few records of the group's occasion. */
const FRAGMENT_MIN = 16;
/** After so many refusals in a row, a sweep takes every occasion to be booked up. */
const REFUSALS_MAX = 4_096;

export interface CollectorContext {
  readonly mme: MmeApi;
  readonly chosen: Options;
  readonly budget: Budget;
  send(piece: Piece): void;
  /** r · λ, over all bursts. */
  accessShare(): number;
  /** Whether this many triggers of the group in this long keep a burst going. */
  sustains(triggers: number, durationMs: number): boolean;
  /** The chunk size has left its first value, this long into a burst. */
  onAdapted(afterMs: number): void;
}

interface Burst {
  readonly startMs: number;
  triggers: number;
  triggersAtCheck: number;
  closedMs: number;
  hasAdapted: boolean;
  check: Timer;
}

/**
 * Gathers one group's triggers into chunks. What no address can name without waking others is
 * paged singly, as fast as the budget allows.
 */
export class Collector {
  chunkSize: number;
  private burst: Burst | undefined;
  /** Members that wait for the chunk to fill. */
  private readonly filling = new Set<number>();
  /** Members that were left over when a chunk closed. They may yet join a later one. */
  private readonly strays = new Set<number>();
  /** Devices that only a page of their own can wake. */
  private readonly singles = new Set<number>();
  private sweep: Timer | undefined;

  constructor(
    private readonly context: CollectorContext,
    private readonly roster: Roster,
    private readonly identityIndex: number,
  ) {
    this.chunkSize = firstChunkSize(context.chosen);
  }

  get inBurst(): boolean {
    return this.burst !== undefined;
  }

  get held(): number {
    return this.filling.size + this.strays.size + this.singles.size;
  }

  /** λ; 0 outside a burst. */
  get triggersPerMs(): number {
    if (this.burst === undefined) return 0;
    return this.burst.triggers / Math.max(1, this.context.mme.clock.nowMs - this.burst.startMs);
  }

  /** Begins a burst if none is under way. */
  add(device: number, { singly }: { readonly singly: boolean }): void {
    const burst = (this.burst ??= this.begin());
    burst.triggers++;
    const member = this.roster.memberOf(device);
    if (singly || member === undefined || !this.roster.isIssued(member)) {
      if (this.singles.size > 0 || !this.pageSingly(device)) this.singles.add(device);
      return this.scheduleSweep();
    }
    this.filling.add(member);
    if (this.filling.size >= this.chunkSize) this.close(burst, true);
  }

  remove(device: number): void {
    this.singles.delete(device);
    const member = this.roster.memberOf(device);
    if (member !== undefined && !this.filling.delete(member)) this.strays.delete(member);
  }

  endBurst(): void {
    if (this.burst === undefined) return;
    this.burst.check.cancel();
    this.burst = undefined;
    this.dispatch(false);
  }

  private begin(): Burst {
    const { mme, chosen } = this.context;
    const { nowMs } = mme.clock;
    this.chunkSize = firstChunkSize(chosen);
    const check = mme.clock.after(CHECK_EVERY_MS, this.onCheck);
    return {
      startMs: nowMs,
      closedMs: nowMs,
      triggers: 0,
      triggersAtCheck: 0,
      hasAdapted: false,
      check,
    };
  }

  private readonly onCheck = (): void => {
    const { burst, context } = this;
    const { clock, network } = context.mme;
    if (burst === undefined) return;
    if (!context.sustains(burst.triggers - burst.triggersAtCheck, CHECK_EVERY_MS)) {
      return this.endBurst();
    }
    burst.triggersAtCheck = burst.triggers;
    burst.check = clock.after(CHECK_EVERY_MS, this.onCheck);
    const autoMs = AUTO_FILL_CYCLES_MAX * network.paging.cycleMs;
    const fillMsMax = context.chosen.chunk === "auto" ? autoMs : FILL_MS_MAX;
    if (clock.nowMs - burst.closedMs >= fillMsMax) this.close(burst, false);
  };

  private close(burst: Burst, isFull: boolean): void {
    const { context } = this;
    const { clock, network } = context.mme;
    const boundary = this.dispatch(isFull);
    burst.closedMs = clock.nowMs;
    const load = { perMs: this.triggersPerMs, accessShare: context.accessShare() };
    const size = nextChunkSize(context.chosen, network.paging, load);
    if (size !== this.chunkSize && !burst.hasAdapted) {
      burst.hasAdapted = true;
      context.onAdapted(clock.nowMs - burst.startMs);
    }
    // A prefix that starts at the boundary can be no longer than its lowest set bit.
    this.chunkSize = boundary === Infinity ? size : Math.min(size, boundary & -boundary);
  }

  /** Gives the member number from which on it has kept members back, or Infinity. */
  private dispatch(isFull: boolean): number {
    const { context, filling, strays, chunkSize } = this;
    const { addressing } = context.chosen;
    const sorted = Uint32Array.from([...filling, ...strays]).sort();
    const limit = isFull && addressing === "prefix" ? this.lastBoundaryIn(sorted) : Infinity;
    const due = sorted.filter((member) => member < limit);
    for (const member of due) if (filling.delete(member)) strays.add(member);
    const pieces = cover(due, this.roster, addressing);
    const isWhole = ({ members }: Piece): boolean => members.length >= chunkSize;
    const fragments = pieces
      .filter((piece) => !isWhole(piece) && piece.members.length >= FRAGMENT_MIN)
      .sort((one, other) => other.members.length - one.members.length);
    // The paper's chunks go out whether or not their occasion has room.
    for (const piece of pieces.filter(isWhole)) this.send(piece);
    for (const piece of fragments) {
      if (context.budget.hasRoomForChunk(this.identityIndex)) this.send(piece);
    }
    this.scheduleSweep();
    return limit;
  }

  /** A block that is still filling is kept back, or else every later one would be split too. */
  private lastBoundaryIn(sorted: Uint32Array): number {
    const end = this.roster.neighbourOf(sorted.at(-1) ?? 0, 1);
    const boundary = end - (end % this.chunkSize);
    return boundary > (sorted[0] ?? 0) ? boundary : Infinity;
  }

  private send(piece: Piece): void {
    for (const member of piece.members) this.strays.delete(member);
    this.context.send(piece);
  }

  private scheduleSweep(): void {
    if (this.sweep?.running === true || this.strays.size + this.singles.size === 0) return;
    const { clock, network } = this.context.mme;
    const nextMs = (this.sweep?.dueMs ?? -Infinity) + network.paging.cycleMs;
    this.sweep = clock.at(Math.max(clock.nowMs, nextMs), this.onSweep);
  }

  /** Strays go lowest first, which leaves the higher ones unbroken to grow into a range. */
  private readonly onSweep = (): void => {
    if (this.burst === undefined) this.dispatch(false);
    const strays = Uint32Array.from(this.strays).sort();
    let refusals = 0;
    for (const device of [...this.singles, ...strays.map((each) => this.roster.deviceOf(each))]) {
      refusals = this.pageSingly(device) ? 0 : refusals + 1;
      if (refusals === REFUSALS_MAX) break;
    }
    this.scheduleSweep();
  };

  private pageSingly(device: number): boolean {
    if (!this.context.budget.bookSingle(device, this.roster.cellOf(device))) return false;
    this.remove(device);
    this.context.mme.page(device);
    return true;
  }
}
