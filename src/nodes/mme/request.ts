import { causeNamed, type AccessCause } from "../../protocol/access.js";
import type { STmsi } from "../../protocol/messages/common.js";
import type { Decoded } from "../../protocol/messages/codec.js";
import type { NasBodies } from "../../protocol/messages/nas.js";
import type { InitialUeMessage } from "../../protocol/messages/s1.js";
import { AttachType } from "../../protocol/nas-values.js";
import {
  SecurityHeader,
  securityHeaderOf,
  withoutCheck,
} from "../../protocol/security/nas-security.js";
import type { AdmissionRequest } from "../admission/admission-control.js";
import { isSessionRequest, type UeProcedure } from "../settings.js";
import type { Connection } from "./connections.js";
import type { MmeCore } from "./core.js";
import type { Origin } from "./relay.js";
import type { UeTable } from "./ue-table.js";

/** The four-octet Service Request, which has no body. */
const SERVICE_REQUEST = { kind: "serviceRequest", body: undefined } as const;

const PROCEDURE_OF = {
  attachRequest: "attach",
  serviceRequest: "service-request",
  extendedServiceRequest: "service-request",
  trackingAreaUpdateRequest: "tau",
  detachRequest: "detach",
  pdnConnectivityRequest: "pdn-connect",
  pdnDisconnectRequest: "pdn-disconnect",
  bearerResourceAllocationRequest: "bearer-request",
} as const satisfies Record<string, UeProcedure>;

type AnyNas = Decoded<NasBodies> | typeof SERVICE_REQUEST;
export type OpeningNas = Extract<AnyNas, { kind: keyof typeof PROCEDURE_OF }>;

/** A message that opens a procedure. */
export interface NasRequest extends AdmissionRequest {
  readonly nas: OpeningNas;
  /** As it was sent, for the integrity check. */
  readonly bytes: Uint8Array;
  readonly origin: Origin;
  readonly initial: InitialUeMessage;
  /** Undefined for the first message of a connection, which gets no state until it is served. */
  readonly connection: Connection | undefined;
}

export function opensProcedure(nas: AnyNas | undefined): nas is OpeningNas {
  return nas !== undefined && nas.kind in PROCEDURE_OF;
}

function claimedIdentity(nas: OpeningNas, initial: InitialUeMessage): STmsi | null {
  switch (nas.kind) {
    case "attachRequest":
    case "trackingAreaUpdateRequest":
      return nas.body.oldGuti ?? null;
    case "detachRequest":
      return nas.body.guti ?? null;
    default:
      return initial.sTmsi ?? null;
  }
}

function apnOf({ kind, body }: OpeningNas, connection: Connection | undefined): string | undefined {
  if (kind === "attachRequest") return body.pdnConnectivityRequest.apn;
  if (kind === "pdnConnectivityRequest") return body.apn;
  if (body === undefined || !("linkedBearerId" in body)) return undefined;
  return connection?.ue?.bearers.find(({ bearerId }) => bearerId === body.linkedBearerId)?.apn;
}

function isExempt({ kind, body }: OpeningNas, cause: AccessCause): boolean {
  if (kind === "detachRequest" || kind === "pdnDisconnectRequest") return true;
  if (kind === "attachRequest" && body.attachType === AttachType.emergency) return true;
  if (cause === "emergency" || cause === "high-priority") return true;
  // A page calls for a service request, and excuses nothing that follows on its connection.
  return cause === "mt-access" && !isSessionRequest({ procedure: PROCEDURE_OF[kind] });
}

/** Reads what schemes may know of a request before the MME has spent any work on it. */
export class RequestReader {
  constructor(
    private readonly core: MmeCore,
    private readonly ues: UeTable,
  ) {}

  initial(origin: Origin, initial: InitialUeMessage): NasRequest | undefined {
    const short = securityHeaderOf(initial.nas) === SecurityHeader.serviceRequest;
    const plain = short ? undefined : withoutCheck(initial.nas);
    const nas = short ? SERVICE_REQUEST : plain && this.core.wire.uplinkNas.decode(plain);
    if (!opensProcedure(nas)) return undefined;
    const request = this.describe(origin, initial, nas, initial.nas, undefined);
    return isSessionRequest(request) ? undefined : request;
  }

  later(connection: Connection, nas: OpeningNas, bytes: Uint8Array): NasRequest {
    const { origin, initial } = connection.opener;
    return this.describe(origin, initial, nas, bytes, connection);
  }

  private describe(
    origin: Origin,
    initial: InitialUeMessage,
    nas: OpeningNas,
    bytes: Uint8Array,
    connection: Connection | undefined,
  ): NasRequest {
    const cause = causeNamed(initial.establishmentCause);
    const sTmsi = claimedIdentity(nas, initial);
    const ue = connection?.ue ?? this.ues.withIdentity(sTmsi);
    const imsi = nas.kind === "attachRequest" ? nas.body.imsi : undefined;
    return {
      procedure: PROCEDURE_OF[nas.kind],
      lowPriority:
        nas.body !== undefined && "lowPriority" in nas.body && nas.body.lowPriority === true,
      exempt: isExempt(nas, cause),
      secured: ue !== undefined && securityHeaderOf(bytes) !== SecurityHeader.plain,
      cause,
      apn: apnOf(nas, connection),
      device: imsi === undefined ? ue?.device : this.core.subscribers.indexOf(imsi),
      enb: connection?.enb ?? origin.source,
      arrivedMs: this.core.env.clock.nowMs,
      isInitial: connection === undefined,
      extensions: nas.body && "extensions" in nas.body ? nas.body.extensions : undefined,
      nas,
      bytes,
      sTmsi,
      origin,
      initial,
      connection,
    };
  }
}
