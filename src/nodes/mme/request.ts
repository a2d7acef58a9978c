import { causeNamed } from "../../protocol/access.js";
import type { InitialUeMessage } from "../../protocol/messages/s1.js";
import { SecurityHeader, securityHeaderOf } from "../../protocol/security/nas-security.js";
import type { AdmissionRequest } from "../admission/admission-control.js";
import {
  claimedIdentity,
  isExempt,
  isLowPriority,
  type OpeningNas,
  PROCEDURE_OF,
  readFirstNas,
} from "../admission/opening-nas.js";
import type { Connection } from "./connections.js";
import type { MmeCore } from "./core.js";
import type { Origin } from "./relay.js";
import type { UeTable } from "./ue-table.js";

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

function apnOf({ kind, body }: OpeningNas, connection: Connection | undefined): string | undefined {
  if (kind === "attachRequest") return body.pdnConnectivityRequest.apn;
  if (kind === "pdnConnectivityRequest") return body.apn;
  if (body === undefined || !("linkedBearerId" in body)) return undefined;
  return connection?.ue?.bearers.find(({ bearerId }) => bearerId === body.linkedBearerId)?.apn;
}

/** Reads what schemes may know of a request before the MME has spent any work on it. */
export class RequestReader {
  constructor(
    private readonly core: MmeCore,
    private readonly ues: UeTable,
  ) {}

  initial(origin: Origin, initial: InitialUeMessage): NasRequest | undefined {
    const nas = readFirstNas(this.core.wire.uplinkNas, initial.nas);
    return nas && this.describe(origin, initial, nas, initial.nas, undefined);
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
      lowPriority: isLowPriority(nas),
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
