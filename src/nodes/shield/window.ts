import type { Clock } from "../../kernel/clock.js";

export const WINDOW_MAX = 20_000;
const WINDOW_MIN = 2;
const LARGE_FROM = 20;

/**
 * How many messages may wait inside the MME. A passing burst may have more than a lasting backlog,
 * which only has to keep the MME busy. A large window adds its square root, to ride out jitter.
 */
const WAITING = { inBurst: 9, inBacklog: 4, least: 2 };
/** Requests held, summed over the answers since none was. */
const BACKLOG_FROM = 40;
/** A lost answer may mean that the MME's own queue is shorter than that. */
const CAUTION = { afterLoss: 0.7, least: 0.3, recoveryMs: 60_000 };

/** While less than this share of the target waits in the MME, each answer adds so many places. */
const GROWTH = { brisk: { below: 1 / 4, places: 0.5 }, fast: { below: 1 / 32, places: 2 } };
/** The window grows only while this much of it is in use. */
const FULL_SHARE = 0.9;
const SMOOTHING = 0.1;

/** Now and then the window shrinks for a moment, to learn the response times with no queue. */
const DRAIN = { everyMsMin: 5_000, everyResponses: 100, share: 0.7, responses: 5 };

/** The shortest response times of one kind of answer, in this period and the last. */
interface Shortest {
  nowMs: number;
  beforeMs: number;
}

export interface Answer {
  /** Answers of one kind take the same time when nothing waits. There are few kinds. */
  readonly kind: string;
  readonly responseMs: number;
  readonly inFlight: number;
  /** How many requests wait for a place. */
  readonly held: number;
}

interface Sample {
  /** What the answer took beyond the shortest of its kind. */
  readonly excessMs: number;
  /** How long a change of the window takes to show. */
  readonly roundMs: number;
  /** Since the answer before, and at most a round. */
  readonly gapMs: number;
}

interface Step extends Sample {
  readonly inFlight: number;
  /** How many messages should wait in the MME. */
  readonly target: number;
  readonly isFull: boolean;
}

/**
 * How many procedures may be under way. What an answer takes beyond the shortest of its kind is
 * time spent waiting inside the MME, and by Little's law these times give the number that wait
 * there. The window moves until that number is small, as in TCP Vegas and FAST TCP.
 */
export class Window {
  /** Smoothed. */
  responseMs = 0;
  excessMs = 0;
  /** The MME has room to spare, as far as is known, so a queue before it is no sign of overload. */
  isOpening = true;
  private lastExcessMs = 0;
  private size: number = WAITING.inBurst;
  private waitingInMme = 0;
  private readonly shortest = new Map<string, Shortest>();
  private heldSum = 0;
  private caution = 1;
  private lastAnswerMs = -Infinity;
  private lastLossMs = -Infinity;
  private periodBeganMs: number;
  private drain: { readonly size: number; readonly untilMs: number } | undefined;

  constructor(private readonly clock: Clock) {
    this.periodBeganMs = clock.nowMs;
  }

  get limit(): number {
    return Math.round(this.drain?.size ?? this.size);
  }

  /** The clock has a new origin. What was learnt of the MME stays. */
  rebase(): void {
    this.periodBeganMs = this.clock.nowMs;
    this.lastAnswerMs = this.lastLossMs = -Infinity;
    this.drain = undefined;
  }

  onAnswer(answer: Answer): void {
    const { excessMs, roundMs, gapMs } = this.measure(answer);
    if (this.renewPeriod(this.clock.nowMs)) return;
    const { target } = this;
    const { inFlight, held } = answer;
    const isFull = inFlight >= (held > 0 ? FULL_SHARE : 0.5) * this.size - 1;
    const step = { excessMs, roundMs, gapMs, inFlight, target, isFull };
    this.steer(step);
    this.open(step, held > 0);
    // Room that was won in calm times must not let a storm in.
    if (this.waitingInMme > target) this.size = Math.min(this.size, inFlight + target);
    const least = this.hasBacklog ? WINDOW_MIN : WAITING.inBurst * this.caution;
    this.size = Math.min(WINDOW_MAX, Math.max(least, this.size));
  }

  onLoss(): void {
    const { nowMs } = this.clock;
    this.isOpening = false;
    if (nowMs - this.lastLossMs < this.responseMs) return;
    this.lastLossMs = nowMs;
    this.caution = Math.max(CAUTION.least, this.caution * CAUTION.afterLoss);
  }

  get isLarge(): boolean {
    return this.size >= LARGE_FROM;
  }

  private get hasBacklog(): boolean {
    return this.heldSum > BACKLOG_FROM;
  }

  private get target(): number {
    const usual = this.hasBacklog ? WAITING.inBacklog : WAITING.inBurst;
    return Math.max(WAITING.least, this.caution * Math.max(usual, Math.sqrt(this.size)));
  }

  private measure({ kind, responseMs, held }: Answer): Sample {
    const { nowMs } = this.clock;
    const excessMs = responseMs - this.noteShortest(kind, responseMs);
    this.lastExcessMs = excessMs;
    this.responseMs += (this.responseMs === 0 ? 1 : SMOOTHING) * (responseMs - this.responseMs);
    this.excessMs += SMOOTHING * (excessMs - this.excessMs);
    this.heldSum = held > 0 ? this.heldSum + held : 0;

    // A change shows one response time later, so the window must take longer than that to move.
    const roundMs = Math.max(this.responseMs, responseMs, Number.EPSILON);
    const sinceMs = nowMs - this.lastAnswerMs;
    const gapMs = sinceMs === Infinity ? 0 : Math.min(sinceMs, roundMs);
    this.lastAnswerMs = nowMs;
    this.waitingInMme = this.waitingInMme * Math.exp(-sinceMs / roundMs) + excessMs / roundMs;
    this.caution = Math.min(1, this.caution + sinceMs / CAUTION.recoveryMs);
    return { excessMs, roundMs, gapMs };
  }

  /** Moves the window towards the size at which `target` messages wait in the MME. */
  private steer({ excessMs, roundMs, gapMs, inFlight, target, isFull }: Step): void {
    // Procedures end more slowly than the window can shrink, so a cut may not have shown yet.
    const isCut = inFlight - this.size >= this.waitingInMme - target;
    const change = (target * gapMs - excessMs) / (2 * roundMs);
    if (change < 0 ? !(isCut && inFlight > this.size + 1) : isFull || this.size < target)
      this.size += change;
  }

  /** Grows a full window faster than that, while hardly anything waits in the MME. */
  private open({ excessMs, roundMs, inFlight, target, isFull }: Step, isHolding: boolean): void {
    const spare = Math.max(this.waitingInMme, (inFlight * excessMs) / roundMs) / target;
    // In a lasting backlog, a lull in the MME is chance.
    this.isOpening =
      this.waitingInMme < GROWTH.brisk.below * target && (this.isOpening || !isHolding);
    if (isFull && this.isOpening && spare < GROWTH.fast.below) this.size += GROWTH.fast.places;
    else if (isFull && spare < GROWTH.brisk.below) this.size += GROWTH.brisk.places;
  }

  private noteShortest(kind: string, responseMs: number): number {
    const shortest = this.shortest.get(kind) ?? {
      nowMs: Infinity,
      beforeMs: this.guessShortest(responseMs),
    };
    this.shortest.set(kind, shortest);
    shortest.nowMs = Math.min(shortest.nowMs, responseMs);
    return Math.min(shortest.nowMs, shortest.beforeMs);
  }

  /** The first answer of a kind has probably waited as long as the answer before it. */
  private guessShortest(responseMs: number): number {
    const known = [...this.shortest.values()].flatMap(({ nowMs, beforeMs }) => [nowMs, beforeMs]);
    return Math.max(Math.min(...known), responseMs - this.lastExcessMs);
  }

  /** Forgets old response times, so that a path which has grown longer is no queue. True in a drain. */
  private renewPeriod(nowMs: number): boolean {
    if (this.drain !== undefined) {
      if (nowMs < this.drain.untilMs) return true;
      this.drain = undefined;
      for (const times of this.shortest.values())
        if (times.nowMs < Infinity) times.beforeMs = Infinity;
      return false;
    }
    const periodMs = Math.max(DRAIN.everyMsMin, DRAIN.everyResponses * this.responseMs);
    if (nowMs - this.periodBeganMs < periodMs) return false;
    this.periodBeganMs = nowMs;
    for (const times of this.shortest.values()) {
      if (times.nowMs < Infinity) times.beforeMs = times.nowMs;
      times.nowMs = Infinity;
    }
    if (!this.hasBacklog) return false;
    const size = Math.max(1, DRAIN.share * (this.size - this.waitingInMme));
    this.drain = { size, untilMs: nowMs + DRAIN.responses * this.responseMs };
    return true;
  }
}
