import { equalBytes } from "@noble/ciphers/utils.js";
import type { pb } from "../../protocol/codec.js";
import { AES_ALGORITHM, AES_CAPABILITY, EmmCause } from "../../protocol/nas-values.js";
import { answerChallenge, sqnAfter } from "../../protocol/security/aka.js";
import { packKeys } from "../../protocol/security/keys.js";
import { timersMs } from "../../protocol/timers.js";
import type { Failure } from "../common/request-ledger.js";
import type { SwarmCore } from "./core.js";
import type { Attempt } from "./device.js";
import type { NasPath } from "./nas-path.js";
import type { Radio } from "./radio.js";

const FAILED_CHALLENGES_MAX = 3;
const CAUSE_OF = {
  "mac-failure": EmmCause.macFailure,
  "not-eps": EmmCause.nonEpsAuthentication,
  "synch-failure": EmmCause.synchFailure,
} as const;

/** The USIM's side of EPS-AKA, and the security mode (TS 24.301 5.4.2 and 5.4.3). */
export class Authentication {
  constructor(
    private readonly core: SwarmCore,
    private readonly radio: Radio,
    private readonly path: NasPath,
    private readonly abandon: (attempt: Attempt, failure: Failure) => void,
  ) {}

  onIdentityRequest(attempt: Attempt): void {
    const imsi = this.core.subscribers.imsiOf(attempt.device);
    this.path.send(attempt, "identityResponse", { imsi });
  }

  onChallenge(attempt: Attempt, { ksi, rand, autn }: pb.AuthenticationRequest): void {
    if (attempt.state !== "signalling") return this.core.messenger.discard("unexpected");
    const { ue, challenge: last } = attempt;
    const repeated = last !== undefined && equalBytes(last.rand, rand);
    // The USIM would take a repeated challenge for a replay, so the UE keeps its answer.
    if (repeated && last.res) return this.respond(attempt, last.res);

    const subscriber = this.core.subscribers.recordOf(ue.index);
    const highestSqn = ue.sqn ?? this.firstSqn(subscriber.usimSqn ?? subscriber.sqn);
    const answer = answerChallenge(subscriber, highestSqn, rand, autn, this.core.plmn);
    if (answer.outcome === "ok") {
      ue.sqn = answer.sqn;
      const security = { ksi, keys: packKeys(answer.kasme), uplinkCount: 0, downlinkCount: 0 };
      attempt.challenge = { rand, failures: 0, res: answer.res, security };
      if (last?.failures) this.radio.setTimer(attempt, timersMs.T3410, this.onTimeout);
      return this.respond(attempt, answer.res);
    }
    const failures = (last?.failures ?? 0) + (repeated ? 0 : 1);
    if (failures >= FAILED_CHALLENGES_MAX) return this.abandon(attempt, "rejected");
    attempt.challenge = { rand, failures };
    const auts = answer.outcome === "synch-failure" ? answer.auts : undefined;
    this.radio.setTimer(attempt, auts ? timersMs.T3420 : timersMs.T3418, this.onTimeout);
    this.path.send(attempt, "authenticationFailure", { emmCause: CAUSE_OF[answer.outcome], auts });
  }

  onSecurityMode(attempt: Attempt, command: pb.SecurityModeCommand): void {
    const { cipheringAlgorithm, integrityAlgorithm, replayedUeCapability } = command;
    const replayed = replayedUeCapability === AES_CAPABILITY;
    if (replayed && cipheringAlgorithm === AES_ALGORITHM && integrityAlgorithm === AES_ALGORITHM) {
      return this.path.send(attempt, "securityModeComplete", {});
    }
    const emmCause = replayed ? EmmCause.securityModeRejected : EmmCause.capabilitiesMismatch;
    this.path.send(attempt, "securityModeReject", { emmCause });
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
