import { pdnOf, withBearer, withoutBearer, type Bearer } from "../../protocol/bearers.js";
import type {
  ActivateDedicatedBearerRequest,
  ActivateDefaultBearerRequest,
  BearerCommand,
  EsmReject,
} from "../../protocol/messages/nas.js";
import { DEDICATED_QCI, EsmCause } from "../../protocol/nas-values.js";
import { gprsTimer3, RETRANSMISSIONS_MAX, timersMs } from "../../protocol/timers.js";
import type { SwarmCore } from "./core.js";
import type { Attempt, TrafficRequest } from "./device.js";
import type { NasPath } from "./nas-path.js";
import type { NasBackoff, Outcomes } from "./outcomes.js";
import type { Planner } from "./planner.js";
import type { Radio } from "./radio.js";

const PTIS = 254;

/** A device's PDN connections and bearers. Each request follows a service request or an attach. */
export class Esm {
  constructor(
    private readonly core: SwarmCore,
    private readonly radio: Radio,
    private readonly path: NasPath,
    private readonly planner: Planner,
    private readonly outcomes: Outcomes,
    private readonly linger: (attempt: Attempt) => void,
  ) {}

  begin(attempt: Attempt, { procedure, apn }: TrafficRequest): void {
    const pti = (attempt.pti = 1 + (attempt.rnti % PTIS));
    const lowPriority = attempt.isLowPriority;
    const linkedBearerId = pdnOf(attempt.ue.bearers, apn)?.bearerId;
    if (procedure === "pdn-connect") {
      this.transact(attempt, timersMs.T3482, () =>
        this.path.send(attempt, "pdnConnectivityRequest", { pti, apn, lowPriority }),
      );
    } else if (linkedBearerId === undefined) {
      // The PDN was lost with the registration, while the request waited.
      if (procedure === "pdn-disconnect") return this.succeed(attempt, pti);
      this.outcomes.giveUp(attempt);
      this.radio.end(attempt);
    } else if (procedure === "pdn-disconnect") {
      this.transact(attempt, timersMs.T3492, () =>
        this.path.send(attempt, "pdnDisconnectRequest", { pti, linkedBearerId }),
      );
    } else {
      const request = { pti, linkedBearerId, qci: DEDICATED_QCI, lowPriority };
      this.transact(attempt, timersMs.T3480, () =>
        this.path.send(attempt, "bearerResourceAllocationRequest", request),
      );
    }
  }

  onDefaultBearer(
    attempt: Attempt,
    { pti, bearerId, apn: given }: ActivateDefaultBearerRequest,
  ): void {
    // The network may give the PDN another name than the one that was asked for.
    const apn = (this.isOpen(attempt, pti) ? attempt.request?.apn : undefined) ?? given;
    this.add(attempt, { bearerId, linkedBearerId: bearerId, apn });
    this.path.send(attempt, "activateDefaultBearerAccept", { bearerId });
    this.succeed(attempt, pti);
  }

  onDedicatedBearer(attempt: Attempt, request: ActivateDedicatedBearerRequest): void {
    const { pti, bearerId, linkedBearerId } = request;
    const pdn = attempt.ue.bearers.find((bearer) => bearer.bearerId === linkedBearerId);
    if (pdn === undefined) return this.core.messenger.discard("unexpected");
    this.add(attempt, { ...pdn, bearerId });
    this.path.send(attempt, "activateDedicatedBearerAccept", { bearerId });
    this.succeed(attempt, pti);
  }

  onModify(attempt: Attempt, { pti, bearerId }: BearerCommand): void {
    this.path.send(attempt, "modifyBearerAccept", { bearerId });
    this.succeed(attempt, pti);
  }

  onInformationRequest(attempt: Attempt, pti: number): void {
    const { ue, request } = attempt;
    const apn = (this.isOpen(attempt, pti) ? request?.apn : undefined) ?? ue.group.settings.apn;
    this.path.send(attempt, "esmInformationResponse", { pti, apn });
  }

  onDeactivate(attempt: Attempt, { pti, bearerId }: BearerCommand): void {
    attempt.ue.bearers = withoutBearer(attempt.ue.bearers, bearerId);
    this.path.send(attempt, "deactivateBearerAccept", { bearerId });
    this.succeed(attempt, pti);
  }

  onReject(attempt: Attempt, reject: EsmReject, secured: boolean): void {
    const { ue, request } = attempt;
    if (!this.isOpen(attempt, reject.pti) || request === undefined) {
      return this.core.messenger.discard("unexpected");
    }
    const unknownToMme = reject.esmCause === EsmCause.invalidBearer;
    const pdn = unknownToMme ? pdnOf(ue.bearers, request.apn) : undefined;
    if (pdn !== undefined) ue.bearers = withoutBearer(ue.bearers, pdn.bearerId);
    this.refused(attempt, request.apn, reject, { secured, extensions: reject.extensions });
    this.radio.end(attempt);
  }

  /** Also for the PDN reject inside an Attach Reject. */
  refused(
    attempt: Attempt,
    apn: string,
    { esmCause, t3396 }: EsmReject,
    { secured, extensions }: Pick<NasBackoff, "secured" | "extensions">,
  ): void {
    const cause = `esm-${esmCause & 0xff}` as const;
    attempt.ue.group.rejectsWith(cause).add();
    this.core.meter.reject(attempt, cause);
    if (esmCause !== EsmCause.insufficientResources) return this.outcomes.fail(attempt, "rejected");
    const waitMs = gprsTimer3.decode(t3396 ?? 0) || undefined;
    this.outcomes.congestion(attempt, { apn, waitMs, secured, extensions });
  }

  private add({ ue }: Attempt, bearer: Bearer): void {
    ue.bearers = withBearer(ue.bearers, bearer);
  }

  private isOpen(attempt: Attempt, pti: number): boolean {
    return attempt.state === "signalling" && pti !== 0 && attempt.pti === pti;
  }

  private succeed(attempt: Attempt, pti: number): void {
    if (!this.isOpen(attempt, pti) || attempt.request === undefined) return;
    attempt.pti = 0;
    this.core.meter.succeed(attempt);
    this.planner.endRequest(attempt.ue, attempt.request);
    this.linger(attempt);
  }

  private transact(attempt: Attempt, timerMs: number, transmit: () => void): void {
    let left = attempt.ue.group.settings.retries === 0 ? 0 : RETRANSMISSIONS_MAX;
    const onExpiry = (): void => {
      if (left-- > 0 && attempt.request?.ended === false) {
        this.radio.setTimer(attempt, timerMs, onExpiry);
        return transmit();
      }
      this.core.meter.fail(attempt, "timeout");
      this.outcomes.fail(attempt, "timeout");
      this.radio.abort(attempt);
    };
    this.radio.setTimer(attempt, timerMs, onExpiry);
    if (attempt.request) this.core.meter.begin(attempt, attempt.request.procedure);
    transmit();
  }
}
