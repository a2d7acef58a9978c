import { equalBytes } from "@noble/ciphers/utils.js";
import { plmnForNas } from "../../protocol/identities.js";
import type { AuthenticationRequest, SecurityModeCommand } from "../../protocol/messages/nas.js";
import { capabilityWith, Ciphering, EIA2, EmmCause, NO_KEY } from "../../protocol/nas-values.js";
import { answerChallenge, sqnAfter } from "../../protocol/security/aka.js";
import { packKeys } from "../../protocol/security/keys.js";
import { unprotect, type SecurityContext } from "../../protocol/security/nas-security.js";
import { timersMs } from "../../protocol/timers.js";
import type { Failure } from "../common/request-tally.js";
import type { SwarmCore } from "./core.js";
import type { Attempt } from "./device.js";
import { identityOf, imeisvOf } from "./identities.js";
import type { NasPath } from "./nas-path.js";
import type { Radio } from "./radio.js";

const FAILED_CHALLENGES_MAX = 3;
const CAUSE_OF = {
  "mac-failure": EmmCause.macFailure,
  "not-eps": EmmCause.nonEpsAuthentication,
  "synch-failure": EmmCause.synchFailure,
} as const;

const OBJECTION_OF = {
  "mac-failure": "wrong-key",
  "not-eps": "not-eps",
  "synch-failure": "sequence-number",
} as const;

/** The USIM's side of EPS-AKA, and the security mode (TS 24.301 5.4.2 and 5.4.3). */
export class Authentication {
  private readonly servingNetwork: Uint8Array;

  constructor(
    private readonly core: SwarmCore,
    private readonly radio: Radio,
    private readonly path: NasPath,
    private readonly abandon: (attempt: Attempt, failure: Failure) => void,
  ) {
    this.servingNetwork = plmnForNas(core.network.plmn);
  }

  onIdentityRequest(attempt: Attempt, type: number): void {
    this.path.send(attempt, "identityResponse", identityOf(this.core, attempt.ue, type));
  }

  onChallenge(attempt: Attempt, { ksi, rand, autn }: AuthenticationRequest): void {
    if (attempt.state !== "signalling") return this.core.messenger.discard("unexpected");
    const { ue, challenge: last } = attempt;
    const repeated = last !== undefined && equalBytes(last.rand, rand);
    // The USIM would take a repeated challenge for a replay, so the UE keeps its answer.
    if (repeated && last.res) return this.respond(attempt, last.res);

    const subscriber = this.core.subscribers.recordOf(ue.index);
    const highestSqn = ue.sqn ?? this.firstSqn(subscriber.usimSqn ?? subscriber.sqn);
    const answer = answerChallenge(subscriber, highestSqn, rand, autn, this.servingNetwork);
    if (answer.outcome === "ok") {
      ue.sqn = answer.sqn;
      const partial = { ksi: ksi & NO_KEY, kasme: answer.kasme };
      attempt.challenge = { rand, failures: 0, res: answer.res, partial };
      if (last?.failures) this.radio.setTimer(attempt, ue.group.timerMs("T3410"), this.onTimeout);
      return this.respond(attempt, answer.res);
    }
    this.core.meter.object(attempt, OBJECTION_OF[answer.outcome]);
    const failures = (last?.failures ?? 0) + (repeated ? 0 : 1);
    if (failures >= FAILED_CHALLENGES_MAX) return this.abandon(attempt, "rejected");
    attempt.challenge = { rand, failures };
    const auts = answer.outcome === "synch-failure" ? answer.auts : undefined;
    this.radio.setTimer(attempt, auts ? timersMs.T3420 : timersMs.T3418, this.onTimeout);
    this.path.send(attempt, "authenticationFailure", { emmCause: CAUSE_OF[answer.outcome], auts });
  }

  /** `bytes` is the command as it came, still unchecked. */
  onSecurityMode(attempt: Attempt, command: SecurityModeCommand, bytes: Uint8Array): void {
    const { ue, challenge } = attempt;
    const offered = Ciphering[this.core.network.ciphering];
    const security = this.securityFor(attempt, offered);
    if (security === undefined) return this.core.messenger.discard("integrity");
    // Another integrity algorithm leaves no way to check the command.
    if (command.integrityAlgorithm === EIA2 && !unprotect(security, "downlink", bytes)) {
      return this.core.messenger.discard("integrity");
    }
    const replayed = command.replayedUeCapability === capabilityWith(offered);
    if (
      !replayed ||
      command.integrityAlgorithm !== EIA2 ||
      command.cipheringAlgorithm !== offered
    ) {
      this.core.meter.object(attempt, "algorithms");
      const emmCause = replayed ? EmmCause.securityModeRejected : EmmCause.capabilitiesMismatch;
      return this.path.send(attempt, "securityModeReject", { emmCause });
    }
    ue.ksi = security.ksi;
    ue.keys = security.keys;
    ue.uplinkCount = security.uplinkCount;
    ue.downlinkCount = security.downlinkCount;
    attempt.secured = true;
    if (challenge !== undefined) challenge.partial = undefined;
    const imeisv = command.wantsImeisv ? imeisvOf(ue) : undefined;
    this.path.send(attempt, "securityModeComplete", { imeisv });
  }

  /** From the last challenge or, for a command that is repeated or comes alone, the keys in use. */
  private securityFor({ ue, challenge }: Attempt, ciphering: number): SecurityContext | undefined {
    const partial = challenge?.partial;
    if (partial === undefined) {
      const { ksi, keys, uplinkCount, downlinkCount } = ue;
      return ksi === NO_KEY ? undefined : { ksi, keys, uplinkCount, downlinkCount };
    }
    const keys = packKeys(partial.kasme, ciphering);
    return { ksi: partial.ksi, keys, uplinkCount: 0, downlinkCount: 0 };
  }

  /**
   * MMEs tell a UE's contexts apart by their SQNs, which a real USIM keeps without power. A swarm
   * that has restarted has lost them, so it skips one for each millisecond that it could have used.
   */
  private firstSqn(provisioned: number): number {
    const { network, restartedAtMs } = this.core;
    return network.mmes.length > 1 ? sqnAfter(provisioned, Math.ceil(restartedAtMs)) : provisioned;
  }

  private readonly onTimeout = (attempt: Attempt): void => this.abandon(attempt, "timeout");

  private respond(attempt: Attempt, res: Uint8Array): void {
    this.path.send(attempt, "authenticationResponse", { res });
  }
}
