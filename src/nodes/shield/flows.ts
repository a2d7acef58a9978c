import type { Timer } from "../../kernel/clock.js";
import type { Counter, Histogram } from "../../kernel/instruments.js";
import type { NodeEnv } from "../../kernel/node.js";
import type { OutsideView, Verdict, Watched } from "../common/outside-view.js";
import { shieldMetrics } from "../metrics.js";
import type { UeProcedure } from "../settings.js";
import type { Association } from "./association.js";
import { type HeldRequest, patienceMsOf, type RequestClass } from "./request.js";
import type { Window } from "./window.js";

/** Further procedures pass unwatched, once they have been let in. */
export const FLOWS_MAX = 100_000;
const SWEEP_MS = 50;
/** An answer is overdue after some response times, within bounds. A device gets a fixed time. */
const OVERDUE = { responses: 6, msMin: 200, msFirst: 1_000, msMax: 3_000, deviceMs: 500 };

/** What comes later is the MME's repetition after a loss: its NAS timers run for 6 s. */
const RESPONSE_MS_MAX = 5_000;

/** A procedure that the MME is working on, or the release of a connection. */
export class Flow implements Watched {
  waitsFor: "mme" | "device" = "mme";
  waitingSinceMs: number;
  hasPlace = false;
  /** It has lost its place for lack of an answer, so its length says nothing of the MME. */
  wasOverdue = false;
  isCongested = false;
  mmeUeId: number | undefined = undefined;

  /** A release has no `requestClass`, and goes by the procedure `detach`. */
  constructor(
    readonly association: Association,
    readonly enbUeId: number,
    readonly procedure: UeProcedure,
    readonly requestClass: RequestClass | undefined,
    readonly startedMs: number,
  ) {
    this.waitingSinceMs = startedMs;
  }

  get lowPriority(): boolean {
    return this.requestClass === "low";
  }
}

export interface FlowEvents {
  held(): number;
  /** Before the number of places in use, or the window, changes. */
  beforeChange(): void;
  /** A place may be free. */
  onRoom(ended?: Flow): void;
}

/** Follows each procedure by its S1AP messages, and keeps count of the window's places. */
export class Flows {
  inFlight = 0;
  readonly inFlightByClass: Record<RequestClass, number> = {
    emergency: 0,
    paging: 0,
    service: 0,
    signalling: 0,
    low: 0,
  };
  /** For an external MME. */
  view: OutsideView | undefined;
  private readonly all = new Set<Flow>();
  private sweeper: Timer | undefined;
  private readonly responses: Histogram;
  private readonly overdue: Counter;

  constructor(
    private readonly env: Pick<NodeEnv, "clock" | "instruments">,
    private readonly window: Window,
    private readonly events: FlowEvents,
  ) {
    this.responses = env.instruments.histogram(shieldMetrics.response);
    this.overdue = env.instruments.counter(shieldMetrics.overdue);
    env.instruments.gauge(shieldMetrics.inFlight, () => this.inFlight);
  }

  /** The request is on its way to the MME. */
  begin({ association, enbUeId, procedure, class: requestClass }: HeldRequest): void {
    const flow = new Flow(association, enbUeId, procedure, requestClass, this.env.clock.nowMs);
    if (this.add(flow)) this.view?.begin(flow);
  }

  /** A release is never held back, but it is work for the MME, and so takes a place. */
  onReleaseRequest(association: Association, enbUeId: number, mmeUeId: number): void {
    const cutShort = association.flows.get(enbUeId);
    // An update or a detach has no last message that the shield could tell from a question.
    const wasAnswered = cutShort?.waitsFor === "device" && cutShort.procedure !== "attach";
    if (cutShort !== undefined) this.remove(cutShort, wasAnswered ? "served" : "dropped");
    const flow = new Flow(association, enbUeId, "detach", undefined, this.env.clock.nowMs);
    flow.mmeUeId = mmeUeId;
    this.add(flow);
  }

  onUplink(flow: Flow): void {
    if (flow.waitsFor === "mme") return;
    flow.waitsFor = "mme";
    flow.waitingSinceMs = this.env.clock.nowMs;
    this.setPlace(flow, true);
  }

  /** The MME has asked the device something, or answered it with NAS alone. */
  onDownlink(flow: Flow, kind: string): void {
    // What crosses a release request is no answer to it.
    if (flow.requestClass === undefined) return;
    this.time(flow, kind);
    flow.waitsFor = "device";
    flow.waitingSinceMs = this.env.clock.nowMs;
    this.events.onRoom();
  }

  /** A context setup, or the release of the connection. */
  onLastAnswer(flow: Flow, kind: string, verdict: Verdict): void {
    this.time(flow, kind);
    if (kind === "initialContextSetupRequest" && flow.hasPlace) this.linger();
    this.end(flow, verdict);
  }

  end(flow: Flow, verdict: Verdict | undefined): void {
    this.remove(flow, verdict);
    this.events.onRoom(flow);
  }

  /** Those of one association, or all. */
  forget(verdict: Verdict | undefined, association?: Association): void {
    for (const flow of [...(association?.flows.values() ?? this.all)]) this.remove(flow, verdict);
    this.events.onRoom();
  }

  private add(flow: Flow): boolean {
    const earlier = flow.association.flows.get(flow.enbUeId);
    if (earlier !== undefined) this.remove(earlier, "dropped");
    if (this.all.size >= FLOWS_MAX) return false;
    this.all.add(flow);
    flow.association.flows.set(flow.enbUeId, flow);
    this.setPlace(flow, true);
    if (!this.sweeper?.running) this.sweeper = this.env.clock.after(SWEEP_MS, this.sweep);
    return true;
  }

  private remove(flow: Flow, verdict: Verdict | undefined): void {
    this.setPlace(flow, false);
    this.all.delete(flow);
    flow.association.flows.delete(flow.enbUeId);
    this.view?.end(flow, verdict);
  }

  /**
   * The replies to a context setup are work that the MME never answers. A small window, which is not
   * paced, keeps a place for them, or procedures that end together would overrun a short queue.
   */
  private linger(): void {
    const { window, events } = this;
    if (window.isLarge || events.held() === 0) return;
    this.inFlight++;
    this.env.clock.after(Math.min(window.responseMs, OVERDUE.deviceMs), this.endLinger);
  }

  private readonly endLinger = (): void => {
    this.events.beforeChange();
    this.inFlight--;
    this.events.onRoom();
  };

  private setPlace(flow: Flow, hasPlace: boolean): void {
    if (flow.hasPlace === hasPlace) return;
    this.events.beforeChange();
    const by = hasPlace ? 1 : -1;
    flow.hasPlace = hasPlace;
    this.inFlight += by;
    if (flow.requestClass !== undefined) this.inFlightByClass[flow.requestClass] += by;
  }

  private time(flow: Flow, answer: string): void {
    if (flow.waitsFor !== "mme") return;
    const responseMs = this.env.clock.nowMs - flow.waitingSinceMs;
    const kind = flow.requestClass === undefined ? answer : `${flow.procedure} ${answer}`;
    this.responses.record(responseMs);
    this.view?.answer(flow);
    if (responseMs > RESPONSE_MS_MAX) return;
    this.events.beforeChange();
    const held = this.events.held();
    this.window.onAnswer({ kind, responseMs, inFlight: this.inFlight, held });
  }

  /** A lost answer must not use up the window. The flow is kept, in case the answer is only late. */
  private readonly sweep = (): void => {
    const { clock } = this.env;
    const { responseMs } = this.window;
    const usualMs = responseMs === 0 ? OVERDUE.msFirst : OVERDUE.responses * responseMs;
    const answerMsMax = Math.min(OVERDUE.msMax, Math.max(OVERDUE.msMin, usualMs));
    for (const flow of this.all) {
      const waitedMs = clock.nowMs - flow.waitingSinceMs;
      const isAtMme = flow.waitsFor === "mme";
      if (clock.nowMs - flow.startedMs > patienceMsOf(flow)) {
        this.remove(flow, isAtMme || flow.procedure === "attach" ? "dropped" : "served");
      } else if (flow.hasPlace && waitedMs > (isAtMme ? answerMsMax : OVERDUE.deviceMs)) {
        this.setPlace(flow, false);
        flow.wasOverdue = true;
        if (!isAtMme) continue;
        this.overdue.add();
        this.window.onLoss();
      }
    }
    this.events.onRoom();
    if (this.all.size > 0 && !this.sweeper?.running)
      this.sweeper = clock.after(SWEEP_MS, this.sweep);
  };
}
