import { equalBytes } from "@noble/ciphers/utils.js";
import type {
  AttachReject,
  AttachRequest,
  AuthenticationFailure,
  EsmInformationResponse,
  IdentityResponse,
  NasBodies,
} from "../../protocol/messages/nas.js";
import { S1Cause } from "../../protocol/messages/s1.js";
import {
  cipheringFor,
  EIA2,
  EmmCause,
  EsmCause,
  IdentityType,
  NO_KEY,
} from "../../protocol/nas-values.js";
import { packKeys } from "../../protocol/security/keys.js";
import type { Authentication, Connection, Connections } from "./connections.js";
import type { MmeCore } from "./core.js";
import type { Hss } from "./hss.js";
import type { NasPath } from "./nas-path.js";
import type { Registration } from "./registration.js";
import type { NasRequest } from "./request.js";
import { ptiOf } from "./sessions.js";
import type { UeTable } from "./ue-table.js";

const SYNCH_FAILURES_MAX = 2;

function bodyOf({ nas }: NasRequest): AttachRequest | undefined {
  return nas.kind === "attachRequest" ? nas.body : undefined;
}

function matches(res: Uint8Array, xres: Uint8Array | undefined): boolean {
  return xres !== undefined && equalBytes(res, xres);
}

function nextKsi(request: NasRequest): number {
  return ((bodyOf(request)?.ksi ?? NO_KEY) + 1) % NO_KEY;
}

/**
 * An attach, up to its accept: identity, EPS-AKA and security mode. Its state lives in the
 * connection, so that nobody who has not authenticated can disturb a subscriber's context.
 */
export class Attach {
  constructor(
    private readonly core: MmeCore,
    private readonly ues: UeTable,
    private readonly connections: Connections,
    private readonly path: NasPath,
    private readonly hss: Hss,
    private readonly registration: Registration,
  ) {}

  serve(connection: Connection, request: NasRequest, body: AttachRequest): void {
    if (connection.ue !== undefined) this.connections.evict(connection.ue, connection);
    connection.security = undefined;
    if ("challenge" in connection.step) connection.supersededXres = connection.step.challenge.xres;
    if (body.imsi !== undefined) return this.identified(connection, request, body.imsi);
    const known = this.path.verify(request);
    if (known !== undefined) return this.authenticate(connection, request, known.device, 0);
    this.connections.expect(connection, { state: "identifying", request }, "T3470", () =>
      this.path.send(connection, "identityRequest", { identityType: IdentityType.imsi }),
    );
  }

  onIdentityResponse(connection: Connection, { imsi }: IdentityResponse): void {
    const { step } = connection;
    if (step.state !== "identifying") return this.core.messenger.discard("unexpected");
    this.identified(connection, step.request, imsi ?? "");
  }

  onAuthenticationResponse(
    connection: Connection,
    { res }: NasBodies["authenticationResponse"],
  ): void {
    const { step } = connection;
    if (step.state !== "authenticating") return this.core.messenger.discard("unexpected");
    const { xres, kasme } = step.challenge;
    if (matches(res, connection.supersededXres)) return this.core.messenger.discard("unexpected");
    if (!matches(res, xres)) return this.deny(connection);
    const ksi = nextKsi(step.request);
    const replayedUeCapability = bodyOf(step.request)?.ueNetworkCapability ?? 0;
    const cipheringAlgorithm = cipheringFor(replayedUeCapability);
    if (cipheringAlgorithm === undefined) {
      return this.reject(connection, { emmCause: EmmCause.capabilitiesMismatch });
    }
    const keys = packKeys(kasme, cipheringAlgorithm);
    connection.security = { ksi, keys, uplinkCount: 0, downlinkCount: 0 };
    const command = { cipheringAlgorithm, integrityAlgorithm: EIA2, ksi, replayedUeCapability };
    this.connections.expect(connection, { ...step, state: "securing" }, "T3460", () =>
      this.path.send(connection, "securityModeCommand", command),
    );
  }

  onAuthenticationFailure(connection: Connection, failure: AuthenticationFailure): void {
    const { step } = connection;
    if (step.state !== "authenticating") return this.core.messenger.discard("unexpected");
    if (failure.emmCause !== EmmCause.synchFailure || step.synchFailures >= SYNCH_FAILURES_MAX) {
      return this.deny(connection);
    }
    // An AUTS that fails its check may answer an earlier challenge. T3460 repeats this one.
    const { auts } = failure;
    if (auts === undefined || !this.hss.resynchronise(step.device, step.challenge.rand, auts)) {
      return this.core.messenger.discard("integrity");
    }
    this.authenticate(connection, step.request, step.device, step.synchFailures + 1);
  }

  onSecurityModeComplete(connection: Connection): void {
    const { step } = connection;
    if (step.state !== "securing") return this.core.messenger.discard("unexpected");
    if (bodyOf(step.request)?.pdnConnectivityRequest.withholdsApn !== true) {
      return this.register(connection, step, step.request.apn);
    }
    this.connections.expect(connection, { ...step, state: "asking-apn" }, "T3489", () =>
      this.path.send(connection, "esmInformationRequest", { pti: ptiOf(step.request) }),
    );
  }

  onEsmInformation(connection: Connection, { apn }: EsmInformationResponse): void {
    const { step } = connection;
    if (step.state !== "asking-apn") return this.core.messenger.discard("unexpected");
    this.register(connection, step, apn);
  }

  onSecurityModeReject(connection: Connection): void {
    if (connection.step.state !== "securing") return this.core.messenger.discard("unexpected");
    this.connections.release(connection, S1Cause.authenticationFailure);
  }

  /** A UE that names no APN gets its subscription's. */
  private register(connection: Connection, step: Authentication, apn: string | undefined): void {
    const { security } = connection;
    if (security === undefined) return this.core.messenger.discard("unexpected");
    const { request, device, challenge } = step;
    const bearers = this.ues.bearersFor(apn ?? this.core.subscribers.groupOf(device).apn);
    if (bearers === undefined) {
      const pdnConnectivityReject = { pti: ptiOf(request), esmCause: EsmCause.unknownApn };
      return this.reject(connection, { emmCause: EmmCause.esmFailure, pdnConnectivityReject });
    }
    const earlier = this.ues.ofDevice(device);
    // Of two attaches that overlap, the UE holds the keys of the later challenge.
    if (earlier !== undefined && earlier.sqn > challenge.sqn) {
      return this.connections.release(connection, S1Cause.normalRelease);
    }
    if (earlier !== undefined) this.connections.evict(earlier);
    const mmeCode = earlier?.mmeCode ?? this.registration.leastLoadedCode();
    const { sqn } = challenge;
    const ue = this.ues.add({ device, mmeCode, sqn, tac: request.initial.tac, bearers }, security);
    if (ue === undefined) return this.reject(connection, { emmCause: EmmCause.networkFailure });
    this.connections.bind(connection, ue);
    if (this.mayBeHeldElsewhere(step)) connection.staleAt = this.registration.otherMmes;
    this.registration.conclude(connection, request, ue);
  }

  private mayBeHeldElsewhere({ device, challenge }: Authentication): boolean {
    return !challenge.isFirst || this.core.subscribers.groupOf(device).start === "idle";
  }

  private identified(connection: Connection, request: NasRequest, imsi: string): void {
    const device = this.core.subscribers.indexOf(imsi);
    if (device !== undefined) this.authenticate(connection, request, device, 0);
    else this.reject(connection, { emmCause: EmmCause.epsAndNonEpsNotAllowed });
  }

  private authenticate(
    connection: Connection,
    request: NasRequest,
    device: number,
    synchFailures: number,
  ): void {
    const challenge = this.hss.challenge(device);
    const step = { state: "authenticating", request, device, challenge, synchFailures } as const;
    const message = { ksi: nextKsi(request), rand: challenge.rand, autn: challenge.autn };
    this.connections.expect(connection, step, "T3460", () =>
      this.path.send(connection, "authenticationRequest", message),
    );
  }

  private deny(connection: Connection): void {
    this.path.send(connection, "authenticationReject", {});
    this.connections.release(connection, S1Cause.authenticationFailure);
  }

  private reject(connection: Connection, reject: AttachReject): void {
    this.path.send(connection, "attachReject", reject);
    this.connections.release(connection, S1Cause.normalRelease);
  }
}
