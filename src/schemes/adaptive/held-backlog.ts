import Denque from "denque";
import type { Admission, MmeApi, MmeRequest } from "../api.js";
import { BackEndWindow } from "./back-end-window.js";
import { type Backlog, type Kind, kindOf, KINDS, refusalOf, WAIT_MS_MAX } from "./backlog.js";
import type { ServiceTimer } from "./service-timer.js";

/**
 * The MME's own queue is kept this short. The rest of it is for emergencies, and for the later
 * messages of what has been let in, of which one request can bring three at once.
 */
const QUEUED = { share: 1 / 8, waitMs: 40 };
const HELD_MAX = 50_000;

interface Line {
  readonly kind: Kind;
  /** These have a line of their own, so that a slow HSS holds up nothing else. */
  readonly needsBackEnd: boolean;
  readonly requests: Denque<MmeRequest>;
}

const NEEDS_BACK_END = new Set(["attach", "pdn-connect", "bearer-request"]);

/** Holds requests before the MME's queue, and lets them in by kind as there is room. */
export class HeldBacklog implements Backlog {
  private readonly lines: readonly Line[];
  /** Answers and calls take turns to come first, so that a flood of one cannot starve the other. */
  private readonly callsFirst: readonly Line[];
  private lastFed: Kind | undefined;
  private readonly windows: readonly BackEndWindow[];
  private held = 0;
  private isFeeding = false;

  constructor(
    private readonly mme: MmeApi,
    private readonly timer: ServiceTimer,
  ) {
    this.windows = mme.backEnds.map((view) => new BackEndWindow(view));
    this.lines = KINDS.flatMap((kind) =>
      [true, false].map((needsBackEnd) => ({
        kind,
        needsBackEnd,
        requests: new Denque<MmeRequest>(),
      })),
    );
    this.callsFirst = this.lines.toSorted(
      (a, b) => Number(b.kind === "calls") - Number(a.kind === "calls"),
    );
    mme.instruments.gauge(
      { name: "stormbed_adaptive_held", help: "Requests that wait for room in the MME's queue." },
      () => this.held,
    );
  }

  admit(request: MmeRequest): Admission | undefined {
    const line = this.lineOf(request);
    const isUrgent = request.cause === "emergency" || request.cause === "high-priority";
    if (isUrgent || (line.requests.isEmpty() && this.hasRoom && this.mayPass(line))) {
      this.timer.countRequest();
      return undefined;
    }
    if (this.held >= HELD_MAX) return { action: "drop" };
    line.requests.push(request);
    this.held++;
    return { action: "defer", asQueued: true };
  }

  onQueueChange(): void {
    for (const window of this.windows) window.update(this.mme.clock.nowMs);
    if (this.isFeeding) return;
    this.isFeeding = true;
    while (this.held > 0 && this.hasRoom && this.feedOne());
    this.isFeeding = false;
  }

  waitMs(kind?: Kind): number {
    const { msPerRequest } = this.timer;
    const slowestMs = Math.max(msPerRequest, ...this.windows.map((one) => one.msPerRequest));
    let waitMs = kind === undefined ? this.mme.queue.waitMs : 0;
    for (const line of this.lines) {
      if (line.kind !== (kind ?? line.kind)) continue;
      waitMs += line.requests.length * (line.needsBackEnd ? slowestMs : msPerRequest);
    }
    return waitMs;
  }

  private get hasRoom(): boolean {
    const { waitMs, length, lengthMax } = this.mme.queue;
    return waitMs === 0 || (waitMs < QUEUED.waitMs && length < QUEUED.share * lengthMax);
  }

  private lineOf(request: MmeRequest): Line {
    const kind = kindOf(request);
    const needsBackEnd = this.windows.length > 0 && NEEDS_BACK_END.has(request.procedure);
    const line = this.lines.find((one) => one.kind === kind && one.needsBackEnd === needsBackEnd);
    if (line === undefined) throw new RangeError(`there is no line for ${kind}`);
    return line;
  }

  private mayPass({ needsBackEnd }: Line): boolean {
    const { queue, clock } = this.mme;
    return !needsBackEnd || this.windows.every((one) => one.hasRoom(queue.length, clock.nowMs));
  }

  /** A reject may take work too, so it waits for room like a request. */
  private feedOne(): boolean {
    const { clock, random } = this.mme;
    for (const line of this.lastFed === "answers" ? this.callsFirst : this.lines) {
      const request = line.requests.peekFront();
      if (request === undefined) continue;
      const isOverdue = !request.exempt && clock.nowMs - request.arrivedMs > WAIT_MS_MAX;
      if (!isOverdue && !this.mayPass(line)) continue;
      line.requests.shift();
      this.held--;
      this.lastFed = line.kind;
      if (!isOverdue) this.timer.countRequest();
      this.mme.decide(request, isOverdue ? refusalOf(request, random) : { action: "accept" });
      return true;
    }
    return false;
  }
}
