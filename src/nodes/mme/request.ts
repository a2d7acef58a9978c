import { causeNamed, type AccessCause } from "../../protocol/access.js";
import { decodeNas, type Nas, type pb } from "../../protocol/codec.js";
import type { STmsi } from "../../protocol/identities.js";
import { AttachType } from "../../protocol/nas-values.js";
import {
  SecurityHeader,
  securityHeaderOf,
  withoutCheck,
} from "../../protocol/security/nas-security.js";
import type { MmeRequest } from "../hooks/mme.js";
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

type AnyNas = Nas | typeof SERVICE_REQUEST;
export type OpeningNas = Extract<AnyNas, { kind: keyof typeof PROCEDURE_OF }>;

export interface Request extends MmeRequest {
  readonly nas: OpeningNas;
  /** As it was sent, for the integrity check. */
  readonly bytes: Uint8Array;
  readonly origin: Origin;
  readonly initial: pb.InitialUeMessage;
  /** Undefined for the first message of a connection, which gets no state until it is served. */
  readonly connection: Connection | undefined;
}

export function opensProcedure(nas: AnyNas | undefined): nas is OpeningNas {
  return nas !== undefined && nas.kind in PROCEDURE_OF;
}

const NO_EXTENSIONS: readonly pb.Extension[] = [];

export function extensionsOf({ nas }: Request): readonly pb.Extension[] {
  return nas.body && "extensions" in nas.body ? nas.body.extensions : NO_EXTENSIONS;
}

function claimedIdentity(nas: OpeningNas, initial: pb.InitialUeMessage): STmsi | null {
  switch (nas.kind) {
    case "attachRequest":
    case "trackingAreaUpdateRequest":
      return nas.body.oldGuti;
    case "detachRequest":
      return nas.body.guti;
    default:
      return initial.sTmsi;
  }
}

function apnOf({ kind, body }: OpeningNas, connection: Connection | undefined): string | undefined {
  if (kind === "attachRequest") return body.pdnConnectivityRequest?.apn;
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

  initial(origin: Origin, initial: pb.InitialUeMessage): Request | undefined {
    const short = securityHeaderOf(initial.nas) === SecurityHeader.serviceRequest;
    const nas = short ? SERVICE_REQUEST : decodeNas(withoutCheck(initial.nas));
    if (!opensProcedure(nas)) return undefined;
    const request = this.describe(origin, initial, nas, initial.nas, undefined);
    return isSessionRequest(request) ? undefined : request;
  }

  later(connection: Connection, nas: OpeningNas, bytes: Uint8Array): Request {
    const { origin, initial } = connection.opener;
    return this.describe(origin, initial, nas, bytes, connection);
  }

  private describe(
    origin: Origin,
    initial: pb.InitialUeMessage,
    nas: OpeningNas,
    bytes: Uint8Array,
    connection: Connection | undefined,
  ): Request {
    const cause = causeNamed(initial.establishmentCause);
    const sTmsi = claimedIdentity(nas, initial);
    const ue = connection?.ue ?? this.ues.withIdentity(sTmsi);
    const imsi = nas.kind === "attachRequest" ? nas.body.imsi : "";
    return {
      procedure: PROCEDURE_OF[nas.kind],
      lowPriority: nas.body !== undefined && "lowPriority" in nas.body && nas.body.lowPriority,
      exempt: isExempt(nas, cause),
      secured: ue !== undefined && securityHeaderOf(bytes) !== SecurityHeader.plain,
      cause,
      apn: apnOf(nas, connection),
      device: imsi === "" ? ue?.device : this.core.subscribers.indexOf(imsi),
      enb: connection?.enb ?? origin.source,
      arrivedMs: this.core.env.clock.nowMs,
      nas,
      bytes,
      sTmsi,
      origin,
      initial,
      connection,
    };
  }
}
