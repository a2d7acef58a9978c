import type { BackEndView } from "../api.js";
import { DecayingRate } from "./decaying-rate.js";

/** So many requests may always be outstanding, which is how the window opens. */
const OUTSTANDING_MIN = 8;
/** What may queue at the back end, beyond the requests that its own delay keeps on the way. */
const QUEUED_MS = 150;
const DELAY_MARGIN = 1.5;

/** Keeps no more requests at the HSS or the gateway than it has been answering in a short time. */
export class BackEndWindow {
  private readonly answers = new DecayingRate(250);
  private answered = 0;
  private responseMsMin = Infinity;

  constructor(readonly view: BackEndView) {}

  /** By Little's law. */
  get msPerRequest(): number {
    const { responseMs, waiting } = this.view;
    return waiting > 0 ? responseMs / waiting : 0;
  }

  update(nowMs: number): void {
    for (; this.answered < this.view.answered; this.answered++) {
      this.answers.add(nowMs);
      this.responseMsMin = Math.min(this.responseMsMin, this.view.responseMs);
    }
  }

  /** `coming` may be on their way to it. */
  hasRoom(coming: number, nowMs: number): boolean {
    const spanMs = this.answered > 0 ? DELAY_MARGIN * this.responseMsMin + QUEUED_MS : 0;
    const size = Math.max(OUTSTANDING_MIN, (this.answers.perSecond(nowMs) * spanMs) / 1_000);
    return this.view.waiting + coming < size;
  }
}
