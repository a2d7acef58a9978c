import { isUnreadable } from "../../protocol/messages/codec.js";
import type { NasBodies, NasMessage } from "../../protocol/messages/nas.js";
import { enbKey } from "../../protocol/security/keys.js";
import {
  checkServiceRequest,
  protect,
  SecurityHeader,
  securityHeaderOf,
  unprotect,
  withoutCheck,
} from "../../protocol/security/nas-security.js";
import type { Connection } from "./connections.js";
import type { MmeCore } from "./core.js";
import { erabOf } from "./erabs.js";
import type { NasRequest } from "./request.js";
import type { UeContext, UeTable } from "./ue-table.js";

/** TS 24.301 4.4.4.3. */
const ACCEPTED_UNCHECKED = new Set<keyof NasBodies>([
  "attachRequest",
  "identityResponse",
  "authenticationResponse",
  "authenticationFailure",
  "securityModeReject",
]);

/** Every NAS message of the MME passes through here, to be protected or checked. */
export class NasPath {
  constructor(
    private readonly core: MmeCore,
    private readonly ues: UeTable,
  ) {}

  /** The context of the UE that a connection's first message truly comes from. */
  verify({ sTmsi, nas, bytes }: NasRequest): UeContext | undefined {
    const ue = this.ues.withIdentity(sTmsi);
    if (ue === undefined) return undefined;
    const genuine =
      nas.kind === "serviceRequest"
        ? checkServiceRequest(ue, bytes)
        : unprotect(ue, "uplink", bytes) !== undefined;
    return genuine ? ue : undefined;
  }

  read(connection: Connection, bytes: Uint8Array): NasMessage | undefined {
    const { messenger, wire } = this.core;
    const { security, step } = connection;
    const isPlain = securityHeaderOf(bytes) === SecurityHeader.plain;
    const checked = security && !isPlain ? unprotect(security, "uplink", bytes) : undefined;
    const plain = checked ?? withoutCheck(bytes);
    const decoded = plain && wire.uplinkNas.decode(plain);
    if (decoded !== undefined && checked !== undefined) {
      if (decoded.answer) this.send(connection, decoded.answer.kind, decoded.answer.body);
      if (!isUnreadable(decoded)) return decoded;
      messenger.discardUnreadable(decoded.body);
      return undefined;
    }
    const nas = decoded && !isUnreadable(decoded) ? decoded : undefined;
    const running = security !== undefined && step.state !== "securing";
    if (nas !== undefined && !running && ACCEPTED_UNCHECKED.has(nas.kind)) return nas;
    messenger.discard(nas === undefined && isPlain ? "malformed" : "integrity");
    return undefined;
  }

  /** Each call takes a new count, as a retransmission must. */
  seal<Kind extends keyof NasBodies>(
    { security }: Connection,
    kind: Kind,
    body: NasBodies[Kind],
  ): Uint8Array {
    const plain = this.core.wire.downlinkNas.encode(kind, body);
    if (security === undefined) return plain;
    const { integrityNewContext, ciphered } = SecurityHeader;
    const header = kind === "securityModeCommand" ? integrityNewContext : ciphered;
    return protect(security, "downlink", header, plain);
  }

  send<Kind extends keyof NasBodies>(
    connection: Connection,
    kind: Kind,
    body: NasBodies[Kind],
  ): void {
    const { enb, enbUeId, mmeUeId } = connection;
    const nas = this.seal(connection, kind, body);
    this.core.routes.send(enb, "downlinkNasTransport", { enbUeId, mmeUeId, nas });
  }

  /** Asks the eNodeB for the UE's radio bearers, with any NAS message that goes with them. */
  setUpContext(connection: Connection, ue: UeContext, nas?: Uint8Array): void {
    const { enb, enbUeId, mmeUeId, replacedMmeUeId } = connection;
    connection.radioKey ??= enbKey(ue.keys, ue.uplinkCount - 1);
    this.core.routes.send(enb, "initialContextSetupRequest", {
      enbUeId,
      mmeUeId,
      erabs: ue.bearers.map((bearer, at) => erabOf(this.core, ue, bearer, at ? undefined : nas)),
      securityKey: connection.radioKey,
      replacedMmeUeId,
    });
  }
}
