import type { Random } from "../../kernel/random.js";
import type { Extension } from "../../protocol/messages/common.js";
import type { RrcConnectionReject, RrcConnectionRelease } from "../../protocol/messages/radio.js";
import { ATTEMPTS_MAX, DEFAULT_BACKOFF_MS, timersMs } from "../../protocol/timers.js";
import type { Failure } from "../common/request-tally.js";
import { payloadOf } from "../common/scheme-parts.js";
import type { CongestionReject } from "../hooks/swarm.js";
import { isUrgent } from "../settings.js";
import type { SwarmCore } from "./core.js";
import type { Attempt } from "./device.js";
import { ATTACH_NEEDED, DEREGISTERED, resigned } from "./emm-state.js";
import type { Planner } from "./planner.js";
import type { Population } from "./population.js";

/** Keeps a scheme's wait of zero from looping within one instant. */
const SCHEME_WAIT_MS_MIN = 1;
/** A device that ignores its wait time must still choose a cell and read its broadcasts again. */
const RESELECTION_MS = { min: 250, max: 750 };

export interface NasBackoff {
  /** Of T3396; undefined for T3346. */
  readonly apn: string | undefined;
  /** As sent; undefined if there was none that a UE may use. */
  readonly waitMs: number | undefined;
  readonly secured: boolean;
  readonly extensions: readonly Extension[] | undefined;
}

/** What a failed or rejected attempt leads to: a retry, a back-off, or the end of its request. */
export class Outcomes {
  private readonly random: Random;

  constructor(
    private readonly core: SwarmCore,
    private readonly population: Population,
    private readonly planner: Planner,
  ) {
    this.random = core.env.random.stream("backoff");
  }

  /** TS 24.301 5.5.1.2.6, 5.5.3.2.6 and 5.6.1.6, with the group's `retries` for its requests. */
  fail(attempt: Attempt, failure: Failure): void {
    const { ue, request, accepted } = attempt;
    const activity = ue.active;
    if (attempt.paged) {
      activity.paged = false;
      return;
    }
    if (request?.errand) return this.planner.endRequest(ue, request, failure);
    if (request?.ended) return;
    const procedure = accepted ? "service-request" : attempt.procedure;
    const registers = procedure === "attach" || procedure === "tau";
    const retries = request && ue.group.settings.retries;
    const usual = procedure === "service-request" ? 0 : ATTEMPTS_MAX - 1;
    const failures = ++activity.failures;
    const givesUp = failures > (retries ?? usual);

    let waitMs = givesUp || procedure === "detach" ? 0 : ue.group.timerMs("T3411");
    if (registers && failures % ATTEMPTS_MAX === 0) {
      waitMs = ue.group.timerMs("T3402");
      if (procedure === "attach") this.population.forget(ue);
    } else if (procedure === "service-request" && failure === "timeout" && !accepted) {
      waitMs = this.afterServiceTimeout(attempt);
    }
    activity.retry = { procedure, atMs: this.core.env.clock.nowMs + waitMs, as: "retry" };
    if (!givesUp) return;

    activity.failures = 0;
    if (procedure === "detach") this.population.enter(ue, DEREGISTERED);
    // The request has failed, but a standard UE goes on trying to register after T3402.
    if (procedure === "attach" && !ue.registered) {
      this.population.enter(ue, retries === undefined ? ATTACH_NEEDED : DEREGISTERED);
    }
    if (request !== undefined) this.planner.endRequest(ue, request, failure);
  }

  /** The network will not have this device, so it stops trying. */
  giveUp({ ue, request }: Attempt): void {
    ue.active.paged = false;
    this.population.enter(ue, resigned(ue.emm));
    if (request !== undefined) this.planner.endRequest(ue, request, "rejected");
  }

  /** The MME does not know the device. Its request lives through a new attach. */
  reattach(attempt: Attempt): void {
    const { ue, request } = attempt;
    if (request?.errand) return this.fail(attempt, "rejected");
    this.population.enter(ue, ATTACH_NEEDED);
    ue.active.paged = false;
    if (request !== undefined && ue.group.settings.retries === 0) {
      this.planner.endRequest(ue, request, "rejected");
    }
  }

  /** An RRC reject is no NAS attempt, so it costs the request nothing but time. */
  rrcReject(attempt: Attempt, reject: RrcConnectionReject): void {
    const { ue } = attempt;
    const { nowMs } = this.core.env.clock;
    ue.group.accessIn(attempt.cell).rejected.add();
    if (ue.group.ignores("wait")) return this.returnSoon(attempt);
    const waitMs = Math.max(1, reject.waitTimeS) * 1_000;
    const extendedMs =
      attempt.cause === "delay-tolerant" ? (reject.extendedWaitTimeS ?? 0) * 1_000 : 0;
    const told = { layer: "rrc", apn: undefined, waitMs: Math.max(waitMs, extendedMs) } as const;
    if (this.schemeDecides(attempt, told, reject.extensions)) return;
    ue.active.t302UntilMs = nowMs + waitMs;
    // T302 does not bind an emergency, which would otherwise be back within the instant.
    if (attempt.cause === "emergency") {
      ue.active.retry = { procedure: attempt.procedure, atMs: nowMs + waitMs, as: "retry" };
    }
    if (extendedMs > 0) this.waitExtended(attempt, extendedMs);
  }

  /** Whether the release has cut a procedure short with an extended wait (TS 24.301 5.5.1.2.6). */
  rrcRelease(attempt: Attempt, { extendedWaitTimeS = 0 }: RrcConnectionRelease): boolean {
    const { ue, request, state } = attempt;
    const waitMs = extendedWaitTimeS * 1_000;
    if (waitMs === 0 || state !== "signalling" || attempt.cause !== "delay-tolerant") return false;
    if (ue.group.ignores("wait")) this.returnSoon(attempt);
    else if (this.schemeDecides(attempt, { layer: "rrc", apn: undefined, waitMs }, [])) return true;
    else this.waitExtended(attempt, waitMs);
    if (request !== undefined && ue.group.settings.retries === 0) {
      this.planner.endRequest(ue, request, "rejected");
    }
    return true;
  }

  /** EMM cause #22 or ESM cause #26. */
  congestion(attempt: Attempt, { apn, waitMs: sentMs, secured, extensions }: NasBackoff): void {
    const { ue, request } = attempt;
    if (request?.errand || ue.group.ignores("backoff")) return this.fail(attempt, "rejected");
    const { trustPlainBackoff, retries } = ue.group.settings;
    const trusted = secured || trustPlainBackoff || sentMs === undefined;
    const { min, max } = DEFAULT_BACKOFF_MS;
    const waitMs = trusted ? sentMs : this.random.between(min, max);
    const layer = apn === undefined ? "emm" : "esm";
    if (this.schemeDecides(attempt, { layer, apn, waitMs }, extensions)) return;
    if (waitMs === undefined) return this.fail(attempt, "rejected");

    const activity = ue.active;
    const untilMs = this.core.env.clock.nowMs + waitMs;
    const backoff = { untilMs, forLowPriority: attempt.isLowPriority };
    if (apn === undefined) activity.t3346 = backoff;
    else (activity.t3396 ??= new Map()).set(apn, backoff);
    // The timer does not bind these, so they would otherwise be back within the instant.
    const exempt = attempt.paged || isUrgent(attempt.priority);
    if (exempt || request?.procedure === "pdn-disconnect") return this.fail(attempt, "rejected");
    activity.failures = 0;
    if (request !== undefined && retries === 0) this.planner.endRequest(ue, request, "rejected");
  }

  private returnSoon({ ue, procedure }: Attempt): void {
    const { min, max } = RESELECTION_MS;
    const atMs = this.core.env.clock.nowMs + this.random.between(min, max);
    ue.active.t302UntilMs = atMs;
    ue.active.retry = { procedure, atMs, as: "retry" };
  }

  private waitExtended({ ue }: Attempt, waitMs: number): void {
    ue.active.t3346 = { untilMs: this.core.env.clock.nowMs + waitMs, forLowPriority: true };
    ue.active.failures = 0;
  }

  private afterServiceTimeout({ ue, priority }: Attempt): number {
    if (isUrgent(priority)) return 0;
    return ++ue.active.serviceTimeouts >= ATTEMPTS_MAX ? timersMs.T3325 : 0;
  }

  private schemeDecides(
    access: Attempt,
    told: Omit<CongestionReject, "access">,
    extensions: readonly Extension[] | undefined,
  ): boolean {
    if (access.request?.errand) return false;
    for (const { scheme, hooks } of this.core.parts.all) {
      const choice = hooks.chooseBackoff?.({ ...told, access }, payloadOf(extensions, scheme));
      if (choice === undefined) continue;
      if (choice === "give-up" || choice.waitMs === Infinity) this.giveUp(access);
      else {
        const waitMs = Math.max(SCHEME_WAIT_MS_MIN, choice.waitMs || 0);
        const atMs = this.core.env.clock.nowMs + waitMs;
        const procedure = access.accepted ? "service-request" : access.procedure;
        const activity = access.ue.active;
        // Only T302 holds a paging response back.
        if (access.paged) activity.t302UntilMs = atMs;
        else activity.retry = { procedure, atMs, as: "backoff" };
      }
      return true;
    }
    return false;
  }
}
