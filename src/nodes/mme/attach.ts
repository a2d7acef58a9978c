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
import type { BackEnds, VectorQuery } from "./back-ends.js";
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
    private readonly backEnds: BackEnds,
    private readonly registration: Registration,
  ) {}

  serve(connection: Connection, request: NasRequest, body: AttachRequest): void {
    if (connection.ue !== undefined) this.connections.evict(connection.ue, connection);
    connection.security = undefined;
    if ("challenge" in connection.step) connection.supersededXres = connection.step.challenge.xres;
    const known = body.imsi === undefined ? this.path.verify(request) : undefined;
    const imsi = known ? this.core.subscribers.imsiOf(known.device) : body.imsi;
    if (imsi !== undefined) return this.authenticate({ connection, request, imsi }, 0);
    this.connections.expect(connection, { state: "identifying", request }, "T3470", () =>
      this.path.send(connection, "identityRequest", { identityType: IdentityType.imsi }),
    );
  }

  onIdentityResponse(connection: Connection, { imsi }: IdentityResponse): void {
    const { step } = connection;
    if (step.state !== "identifying") return this.core.messenger.discard("unexpected");
    this.authenticate({ connection, request: step.request, imsi: imsi ?? "" }, 0);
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
    const { auts } = failure;
    if (auts === undefined) return this.core.messenger.discard("integrity");
    const { request, device, challenge, synchFailures } = step;
    const imsi = this.core.subscribers.imsiOf(device);
    const resynchronisation = { rand: challenge.rand, auts };
    this.authenticate({ connection, request, imsi, resynchronisation }, synchFailures + 1);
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
  private register(connection: Connection, step: Authentication, named: string | undefined): void {
    const { security } = connection;
    if (security === undefined) return this.core.messenger.discard("unexpected");
    const { request, device, challenge } = step;
    const apn = named ?? this.core.subscribers.groupOf(device).apn;
    const bearers = this.ues.bearersFor(apn);
    if (bearers === undefined) return this.rejectPdn(connection, request, EsmCause.unknownApn);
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
    this.backEnds.createSession({ connection, request }, { device, apn }, (isCreated) => {
      if (isCreated) this.registration.conclude(connection, request, ue);
      else this.rejectPdn(connection, request, EsmCause.networkFailure);
    });
  }

  private mayBeHeldElsewhere({ device, challenge }: Authentication): boolean {
    return !challenge.isFirst || this.core.subscribers.groupOf(device).start === "idle";
  }

  private authenticate(query: VectorQuery, synchFailures: number): void {
    const { connection, request, imsi } = query;
    this.backEnds.requestVector(query, (challenge) => {
      const device = this.core.subscribers.indexOf(imsi);
      if (challenge === "no-answer") {
        return this.reject(connection, { emmCause: EmmCause.networkFailure });
      }
      if (challenge === "unknown" || device === undefined) {
        return this.reject(connection, { emmCause: EmmCause.epsAndNonEpsNotAllowed });
      }
      const step = { state: "authenticating", request, device, challenge, synchFailures } as const;
      const message = { ksi: nextKsi(request), rand: challenge.rand, autn: challenge.autn };
      this.connections.expect(connection, step, "T3460", () =>
        this.path.send(connection, "authenticationRequest", message),
      );
    });
  }

  private deny(connection: Connection): void {
    this.path.send(connection, "authenticationReject", {});
    this.connections.release(connection, S1Cause.authenticationFailure);
  }

  private rejectPdn(connection: Connection, request: NasRequest, esmCause: number): void {
    const pdnConnectivityReject = { pti: ptiOf(request), esmCause };
    this.reject(connection, { emmCause: EmmCause.esmFailure, pdnConnectivityReject });
  }

  private reject(connection: Connection, reject: AttachReject): void {
    this.path.send(connection, "attachReject", reject);
    this.connections.release(connection, S1Cause.normalRelease);
  }
}
