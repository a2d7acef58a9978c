import type {
  AttachAccept,
  AttachReject,
  DetachRequest,
  GutiReallocationCommand,
  NasMessage,
  RegistrationAccept,
} from "../../protocol/messages/nas.js";
import { DetachType, EmmCause } from "../../protocol/nas-values.js";
import { SecurityHeader, securityHeaderOf } from "../../protocol/security/nas-security.js";
import { gprsTimer2 } from "../../protocol/timers.js";
import type { Failure } from "../common/request-tally.js";
import { isSessionRequest, type UeProcedure } from "../settings.js";
import { Authentication } from "./authentication.js";
import type { SwarmCore } from "./core.js";
import type { Attempt } from "./device.js";
import { sendRequest } from "./emm-requests.js";
import {
  aborted,
  ATTACH_NEEDED,
  awaitsAnswerTo,
  DEREGISTERED,
  initiated,
  NO_IMSI,
  REGISTERED,
  updateOwedIn,
} from "./emm-state.js";
import { Esm } from "./esm.js";
import { NasPath } from "./nas-path.js";
import type { Outcomes } from "./outcomes.js";
import type { Planner } from "./planner.js";
import type { Population } from "./population.js";
import type { Radio } from "./radio.js";
import { Settling } from "./settling.js";
import { stopWatchdog } from "./watchdog.js";

/** A swarm has no other PLMN or area to turn to. */
const FINAL_CAUSES = new Set<number>([
  EmmCause.imsiUnknownInHss,
  EmmCause.illegalUe,
  EmmCause.illegalMe,
  EmmCause.epsNotAllowed,
  EmmCause.epsAndNonEpsNotAllowed,
  EmmCause.plmnNotAllowed,
  EmmCause.trackingAreaNotAllowed,
  EmmCause.roamingNotAllowed,
  EmmCause.epsNotAllowedInPlmn,
  EmmCause.noSuitableCells,
]);

/** A device's attach, service request, tracking area update and detach (TS 24.301 5). */
export class Emm {
  private readonly path: NasPath;
  private readonly authentication: Authentication;
  private readonly esm: Esm;
  private readonly settling: Settling;

  constructor(
    private readonly core: SwarmCore,
    private readonly population: Population,
    private readonly radio: Radio,
    private readonly planner: Planner,
    private readonly outcomes: Outcomes,
  ) {
    this.path = new NasPath(core, radio);
    this.authentication = new Authentication(core, radio, this.path, this.abandon);
    this.settling = new Settling(core.network, radio, this.linger);
    const settle = (attempt: Attempt): void => this.settling.begin(attempt, "session");
    this.esm = new Esm(core, radio, this.path, planner, outcomes, settle);
  }

  onConnected(attempt: Attempt): void {
    const { ue, procedure } = attempt;
    this.population.enter(ue, initiated(ue.emm, procedure));
    this.core.meter.begin(attempt, procedure);
    this.radio.setTimer(attempt, sendRequest(this.core, this.path, attempt), this.onTimeout);
  }

  /** A service request has no accept: its success is that the radio bearers are set up. */
  onBearers(attempt: Attempt): void {
    if (!this.awaits(attempt, "service-request")) return;
    attempt.secured = true;
    this.succeed(attempt);
  }

  onNas(attempt: Attempt, carrier: string, bytes: Uint8Array): void {
    const nas = attempt.state === "connecting" ? undefined : this.path.read(attempt, bytes);
    this.radio.noteReceived(attempt.ue, carrier, nas?.kind);
    if (nas !== undefined) this.handle(attempt, nas, bytes);
  }

  private handle(attempt: Attempt, { kind, body }: NasMessage, bytes: Uint8Array): void {
    const secured = securityHeaderOf(bytes) !== SecurityHeader.plain;
    const { meter } = this.core;
    switch (kind) {
      case "identityRequest":
        meter.onQuestion(attempt, "identity");
        return this.authentication.onIdentityRequest(attempt, body.identityType);
      case "authenticationRequest":
        meter.onQuestion(attempt, "authentication");
        return this.authentication.onChallenge(attempt, body);
      case "securityModeCommand":
        meter.onQuestion(attempt, "security-mode");
        return this.authentication.onSecurityMode(attempt, body, bytes);
      case "authenticationReject":
        if (attempt.state !== "signalling") return;
        meter.reject(attempt, "authentication");
        stopWatchdog(attempt.ue);
        this.invalidate(attempt);
        return this.radio.awaitRelease(attempt);
      case "attachAccept":
        return this.onAttachAccept(attempt, body);
      case "trackingAreaUpdateAccept":
        return this.onUpdateAccept(attempt, body);
      case "attachReject":
        return this.onReject(attempt, "attach", body, secured);
      case "trackingAreaUpdateReject":
        return this.onReject(attempt, "tau", body, secured);
      case "serviceReject":
        return this.onReject(attempt, "service-request", body, secured);
      case "detachAccept":
        if (this.awaits(attempt, "detach")) this.succeed(attempt);
        return;
      case "gutiReallocationCommand":
        return this.onGutiReallocation(attempt, body);
      case "emmStatus":
      case "esmStatus":
        return;
      case "esmInformationRequest":
        meter.onQuestion(attempt, "esm-information");
        return this.esm.onInformationRequest(attempt, body.pti);
      case "modifyBearerRequest":
        return this.esm.onModify(attempt, body);
      case "detachRequest":
        return this.onDetachRequest(attempt, body);
      case "emmInformation":
        for (const { scheme, payload } of body.extensions ?? []) {
          this.core.parts.hooksOf(scheme)?.onNotice?.(attempt.device, payload);
        }
        return this.settling.onInformation(attempt);
      case "activateDefaultBearerRequest":
        return this.esm.onDefaultBearer(attempt, body);
      case "activateDedicatedBearerRequest":
        return this.esm.onDedicatedBearer(attempt, body);
      case "deactivateBearerRequest":
        return this.esm.onDeactivate(attempt, body);
      case "pdnConnectivityReject":
      case "pdnDisconnectReject":
      case "bearerResourceAllocationReject":
        return this.esm.onReject(attempt, body, secured);
      default:
        return this.core.messenger.discard("unexpected");
    }
  }

  private awaits(attempt: Attempt, procedure: UeProcedure): boolean {
    return attempt.state === "signalling" && awaitsAnswerTo(attempt.ue.emm, procedure);
  }

  /** A repeated accept, here and below, means that the complete was lost, so that is sent again. */
  private onAttachAccept(attempt: Attempt, accept: AttachAccept): void {
    const first = this.awaits(attempt, "attach");
    // Without a GUTI, the device could never be paged nor ask for service.
    const isNamed = accept.guti !== undefined || attempt.ue.mTmsi !== undefined;
    if (!isNamed || !(first || attempt.accepted)) return this.core.messenger.discard("unexpected");
    const { ue } = attempt;
    const bearerId = accept.activateDefaultBearerRequest.bearerId & 0xf;
    this.population.grant(ue, accept, accept.takesExtendedServiceRequest === true);
    this.path.send(attempt, "attachComplete", { bearerId });
    if (!first) return;
    ue.bearers = ue.group.pdnWithId(bearerId);
    this.succeed(attempt);
  }

  private onUpdateAccept(attempt: Attempt, accept: RegistrationAccept): void {
    const first = this.awaits(attempt, "tau");
    if (!first && !attempt.accepted) return this.core.messenger.discard("unexpected");
    const { ue } = attempt;
    this.population.grant(ue, accept, accept.takesExtendedServiceRequest === true);
    if (accept.guti !== undefined) this.path.send(attempt, "trackingAreaUpdateComplete", {});
    if (!first) return;
    if (updateOwedIn(ue.emm) !== undefined) ue.group.updates.add();
    this.succeed(attempt);
  }

  private onGutiReallocation(attempt: Attempt, command: GutiReallocationCommand): void {
    const { ue } = attempt;
    this.population.grant(ue, command, ue.terms.takesExtendedServiceRequest);
    this.path.send(attempt, "gutiReallocationComplete", {});
  }

  private onReject(
    attempt: Attempt,
    procedure: UeProcedure,
    reject: AttachReject,
    secured: boolean,
  ): void {
    if (!this.awaits(attempt, procedure)) return this.core.messenger.discard("unexpected");
    const { ue } = attempt;
    const { emmCause, extensions, pdnConnectivityReject: pdnReject } = reject;
    const unknown = emmCause === EmmCause.identityNotDerived;
    const detached =
      emmCause === EmmCause.implicitlyDetached || emmCause === EmmCause.noBearerContext;
    stopWatchdog(ue);
    this.population.enter(ue, aborted(ue.emm));
    this.radio.awaitRelease(attempt);
    if (pdnReject)
      return this.esm.refused(attempt, ue.group.settings.apn, pdnReject, { secured, extensions });
    const cause = `emm-${emmCause & 0xff}` as const;
    ue.group.rejectsWith(cause).add();
    this.core.meter.reject(attempt, cause);
    if (emmCause === EmmCause.congestion) {
      const sentMs = gprsTimer2.decode(reject.t3346 ?? 0);
      const waitMs = sentMs > 0 && sentMs < Infinity ? sentMs : undefined;
      this.outcomes.congestion(attempt, { apn: undefined, waitMs, secured, extensions });
    } else if (FINAL_CAUSES.has(emmCause)) this.invalidate(attempt);
    else if (procedure !== "attach" && (unknown || detached)) {
      if (unknown) this.population.forget(ue);
      this.outcomes.reattach(attempt);
    } else this.outcomes.fail(attempt, "rejected");
  }

  private onDetachRequest(attempt: Attempt, { detachType }: DetachRequest): void {
    this.path.send(attempt, "detachAccept", {});
    this.core.meter.reject(attempt, "detached");
    stopWatchdog(attempt.ue);
    const reattach = detachType === DetachType.reattachRequired;
    this.population.enter(attempt.ue, reattach ? ATTACH_NEEDED : DEREGISTERED);
    // A request that the detach has cut short would attach, and be cut short, again and again.
    if (attempt.state === "signalling") this.outcomes.fail(attempt, "rejected");
    if (attempt.state !== "ending") this.radio.awaitRelease(attempt);
  }

  /** Until the device is switched on again, which is what an `attach` request does. */
  private invalidate(attempt: Attempt): void {
    this.population.forget(attempt.ue);
    this.population.enter(attempt.ue, NO_IMSI);
    this.outcomes.giveUp(attempt);
  }

  private succeed(attempt: Attempt): void {
    const { ue, procedure, paged } = attempt;
    const activity = ue.active;
    attempt.accepted = true;
    stopWatchdog(ue);
    this.core.meter.succeed(attempt);
    this.population.enter(ue, procedure === "detach" ? DEREGISTERED : REGISTERED);
    activity.paged = false;
    activity.serviceTimeouts = 0;
    // The connection that a page brought about serves a waiting service request as well.
    const waiting =
      activity.request?.procedure === "service-request" ? activity.request : undefined;
    const request = paged ? waiting : attempt.request;
    if (request === undefined && !paged) activity.failures = 0;
    if (request?.ended === false) {
      if (!isSessionRequest(request)) this.planner.endRequest(ue, request);
      else if (procedure !== "attach" || !activity.t3396?.has(request.apn)) {
        return this.esm.begin(attempt, request);
      }
    }
    if (procedure === "attach") this.settling.begin(attempt, procedure);
    else this.linger(attempt);
  }

  private readonly linger = (attempt: Attempt): void => {
    const { ue, wantsBearers } = attempt;
    const { holdMs } = ue.group.settings;
    const { request, movingTo } = ue.active;
    if (!wantsBearers) this.radio.awaitRelease(attempt);
    else if (holdMs > 0 && !request && !movingTo && !attempt.request?.errand)
      this.radio.hold(attempt, holdMs);
    else this.radio.end(attempt);
  };

  private readonly abandon = (attempt: Attempt, failure: Failure): void => {
    this.core.meter.fail(attempt, failure);
    this.outcomes.fail(attempt, failure);
    this.radio.abort(attempt);
  };

  private readonly onTimeout = (attempt: Attempt): void => this.abandon(attempt, "timeout");
}
