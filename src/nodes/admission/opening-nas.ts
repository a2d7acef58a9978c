// What can be read of a request with no key: a connection's first NAS message is never ciphered.
import type { AccessCause } from "../../protocol/access.js";
import type { Codec, Decoded } from "../../protocol/messages/codec.js";
import type { STmsi } from "../../protocol/messages/common.js";
import type { NasBodies } from "../../protocol/messages/nas.js";
import type { InitialUeMessage } from "../../protocol/messages/s1.js";
import { AttachType } from "../../protocol/nas-values.js";
import {
  SecurityHeader,
  securityHeaderOf,
  withoutCheck,
} from "../../protocol/security/nas-security.js";
import { isSessionRequest, type UeProcedure } from "../settings.js";

/** The four-octet Service Request, which has no body. */
const SERVICE_REQUEST = { kind: "serviceRequest", body: undefined } as const;

export const PROCEDURE_OF = {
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

export function opensProcedure(nas: AnyNas | undefined): nas is OpeningNas {
  return nas !== undefined && nas.kind in PROCEDURE_OF;
}

export function claimedIdentity(nas: OpeningNas, initial: InitialUeMessage): STmsi | null {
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

export function isExempt({ kind, body }: OpeningNas, cause: AccessCause): boolean {
  if (kind === "detachRequest" || kind === "pdnDisconnectRequest") return true;
  if (kind === "attachRequest" && body.attachType === AttachType.emergency) return true;
  if (cause === "emergency" || cause === "high-priority") return true;
  // A page calls for a service request, and excuses nothing that follows on its connection.
  return cause === "mt-access" && !isSessionRequest({ procedure: PROCEDURE_OF[kind] });
}

export function isLowPriority({ body }: OpeningNas): boolean {
  return body !== undefined && "lowPriority" in body && body.lowPriority === true;
}

/** Undefined unless the bytes are a request with which a connection can begin. */
export function readFirstNas(codec: Codec<NasBodies>, bytes: Uint8Array): OpeningNas | undefined {
  if (securityHeaderOf(bytes) === SecurityHeader.serviceRequest) return SERVICE_REQUEST;
  const plain = withoutCheck(bytes);
  const nas = plain && codec.decode(plain);
  if (!opensProcedure(nas)) return undefined;
  return isSessionRequest({ procedure: PROCEDURE_OF[nas.kind] }) ? undefined : nas;
}
