import type { NasMessage } from "../../protocol/messages/nas.js";
import { S1Cause } from "../../protocol/messages/s1.js";
import { EmmCause, EsmCause } from "../../protocol/nas-values.js";
import { DEFAULT_BACKOFF_MS, gprsTimer2, gprsTimer3 } from "../../protocol/timers.js";
import { isSessionRequest } from "../settings.js";
import type { Attach } from "./attach.js";
import type { Connection, Connections } from "./connections.js";
import type { MmeCore } from "./core.js";
import type { Detach } from "./detach.js";
import type { Refusal, RequestHandler } from "../admission/admission-control.js";
import type { NasPath } from "./nas-path.js";
import type { Registration } from "./registration.js";
import type { NasRequest } from "./request.js";
import { ptiOf, type Sessions } from "./sessions.js";
import type { UeContext, UeTable } from "./ue-table.js";

export interface ProcedurePieces {
  readonly ues: UeTable;
  readonly connections: Connections;
  readonly path: NasPath;
  readonly attach: Attach;
  readonly registration: Registration;
  readonly sessions: Sessions;
  readonly detach: Detach;
  readonly served: (ue: UeContext, request: NasRequest) => void;
}

/** Hands each NAS message to its procedure, and words a scheme's reject. */
export class Procedures implements RequestHandler<NasRequest> {
  constructor(
    private readonly core: MmeCore,
    private readonly pieces: ProcedurePieces,
  ) {}

  serve(request: NasRequest): void {
    const connection = this.connectionFor(request);
    if (connection === undefined) return;
    const { attach, registration, detach, sessions } = this.pieces;
    const { kind, body } = request.nas;
    switch (kind) {
      case "serviceRequest":
      case "extendedServiceRequest":
        return this.serveServiceRequest(connection, request);
      case "attachRequest":
        return attach.serve(connection, request, body);
      case "trackingAreaUpdateRequest":
        return registration.serveUpdate(connection, request);
      case "detachRequest":
        return detach.serve(connection, request, body);
      default:
        return sessions.serve(connection, request);
    }
  }

  refuse(request: NasRequest, { backoffMs, scope, extensions }: Refusal): void {
    const connection = this.connectionFor(request);
    if (connection === undefined) return;
    const { ues, path, sessions, connections } = this.pieces;
    const timer = (octets: typeof gprsTimer2) =>
      backoffMs === undefined ? undefined : octets.encode(backoffMs);
    const forApn = () => ({
      pti: ptiOf(request),
      esmCause: EsmCause.insufficientResources,
      t3396: timer(gprsTimer3),
    });
    if (isSessionRequest(request)) {
      return sessions.reject(connection, request, { ...forApn(), extensions });
    }
    const ue = path.verify(request);
    connection.security ??= ue;
    if (ue !== undefined) ues.heardFrom(ue, backoffMs ?? DEFAULT_BACKOFF_MS.max);
    if (request.procedure === "attach" && scope === "apn") {
      const reject = { emmCause: EmmCause.esmFailure, pdnConnectivityReject: forApn(), extensions };
      path.send(connection, "attachReject", reject);
    } else {
      const other = request.procedure === "tau" ? "trackingAreaUpdateReject" : "serviceReject";
      const reject = { emmCause: EmmCause.congestion, t3346: timer(gprsTimer2), extensions };
      path.send(connection, request.procedure === "attach" ? "attachReject" : other, reject);
    }
    connections.release(connection, S1Cause.controlProcessingOverload);
  }

  release(request: NasRequest): void {
    const { connections } = this.pieces;
    const connection = connections.open(request);
    if (connection) connections.release(connection, S1Cause.controlProcessingOverload);
  }

  onFollowUp(connection: Connection, { kind, body }: NasMessage): void {
    const { attach, registration, sessions, detach, connections } = this.pieces;
    if (!connections.isLive(connection)) return;
    switch (kind) {
      case "identityResponse":
        return attach.onIdentityResponse(connection, body);
      case "authenticationResponse":
        return attach.onAuthenticationResponse(connection, body);
      case "authenticationFailure":
        return attach.onAuthenticationFailure(connection, body);
      case "securityModeComplete":
        return attach.onSecurityModeComplete(connection);
      case "esmInformationResponse":
        return attach.onEsmInformation(connection, body);
      case "emmStatus":
      case "esmStatus":
        return;
      case "securityModeReject":
        return attach.onSecurityModeReject(connection);
      case "attachComplete":
      case "trackingAreaUpdateComplete":
        return registration.onComplete(connection);
      case "activateDefaultBearerAccept":
      case "activateDedicatedBearerAccept":
      case "deactivateBearerAccept":
        return sessions.onAccept(connection, body.bearerId);
      case "detachAccept":
        return detach.onAccept(connection);
      default:
        return this.core.messenger.discard("unexpected");
    }
  }

  private serveServiceRequest(connection: Connection, request: NasRequest): void {
    const { path, connections, served } = this.pieces;
    const ue = path.verify(request);
    if (ue === undefined) {
      path.send(connection, "serviceReject", { emmCause: EmmCause.identityNotDerived });
      return connections.release(connection, S1Cause.normalRelease);
    }
    connections.bind(connection, ue);
    connections.rest(connection);
    path.setUpContext(connection, ue);
    served(ue, request);
  }

  private connectionFor(request: NasRequest): Connection | undefined {
    const { connections } = this.pieces;
    if (request.connection === undefined) return connections.open(request);
    return connections.isLive(request.connection) ? request.connection : undefined;
  }
}
