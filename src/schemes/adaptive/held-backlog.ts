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
  /** Those of the back ends that its requests use, so that a slow one holds up nothing else. */
  readonly windows: readonly BackEndWindow[];
  readonly requests: Denque<MmeRequest>;
}

const SESSION_REQUESTS = new Set(["pdn-connect", "bearer-request"]);
const NO_WINDOWS: readonly BackEndWindow[] = [];

/** Holds requests before the MME's queue, and lets them in by kind as there is room. */
export class HeldBacklog implements Backlog {
  private readonly lines: readonly Line[];
  /** Answers and calls take turns to come first, so that a flood of one cannot starve the other. */
  private readonly callsFirst: readonly Line[];
  private lastFed: Kind | undefined;
  private readonly windows: readonly BackEndWindow[];
  private readonly gatewayWindows: readonly BackEndWindow[];
  private held = 0;
  private isFeeding = false;

  constructor(
    private readonly mme: MmeApi,
    private readonly timer: ServiceTimer,
  ) {
    this.windows = mme.backEnds.map((view) => new BackEndWindow(view));
    this.gatewayWindows = this.windows.filter(({ view }) => view.name === "gateway");
    this.lines = KINDS.flatMap((kind) =>
      [this.windows, this.gatewayWindows, NO_WINDOWS].map((windows) => ({
        kind,
        windows,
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
    let waitMs = kind === undefined ? this.mme.queue.waitMs : 0;
    for (const line of this.lines) {
      if (line.requests.isEmpty() || line.kind !== (kind ?? line.kind)) continue;
      const slowestMs = Math.max(msPerRequest, ...line.windows.map((one) => one.msPerRequest));
      waitMs += line.requests.length * slowestMs;
    }
    return waitMs;
  }

  private get hasRoom(): boolean {
    const { waitMs, length, lengthMax } = this.mme.queue;
    return waitMs === 0 || (waitMs < QUEUED.waitMs && length < QUEUED.share * lengthMax);
  }

  private lineOf(request: MmeRequest): Line {
    const kind = kindOf(request);
    const windows = this.windowsOf(request);
    const line = this.lines.find((one) => one.kind === kind && one.windows === windows);
    if (line === undefined) throw new RangeError(`there is no line for ${kind}`);
    return line;
  }

  private windowsOf({ procedure }: MmeRequest): readonly BackEndWindow[] {
    const forSession = SESSION_REQUESTS.has(procedure) ? this.gatewayWindows : NO_WINDOWS;
    const windows = procedure === "attach" ? this.windows : forSession;
    return windows.length > 0 ? windows : NO_WINDOWS;
  }

  private mayPass({ windows }: Line): boolean {
    const { queue, clock } = this.mme;
    return windows.every((one) => one.hasRoom(queue.length, clock.nowMs));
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
