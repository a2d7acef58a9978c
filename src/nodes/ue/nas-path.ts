import { isUnreadable } from "../../protocol/messages/codec.js";
import type { NasBodies, NasMessage } from "../../protocol/messages/nas.js";
import { IdentityType, NO_KEY } from "../../protocol/nas-values.js";
import {
  makeServiceRequest,
  protect,
  SecurityHeader,
  securityHeaderOf,
  unprotect,
  withoutCheck,
} from "../../protocol/security/nas-security.js";
import type { SwarmCore } from "./core.js";
import type { Attempt } from "./device.js";
import type { Radio } from "./radio.js";

/** Taken without protection at any time, as real MMEs send them so even once security runs. */
const ENDINGS = new Set<keyof NasBodies>([
  "authenticationReject",
  "attachReject",
  "trackingAreaUpdateReject",
  "serviceReject",
  "detachAccept",
  "pdnConnectivityReject",
  "pdnDisconnectReject",
  "bearerResourceAllocationReject",
]);

/** TS 24.301 4.4.4.2. */
function isTakenBeforeSecurity({ kind, body }: NasMessage): boolean {
  if (kind === "identityRequest") return body.identityType === IdentityType.imsi;
  return kind === "authenticationRequest";
}

/** Every NAS message of a device passes through here, to be protected or checked. */
export class NasPath {
  constructor(
    private readonly core: SwarmCore,
    private readonly radio: Radio,
  ) {}

  /** A connection's first message is never ciphered. */
  open<Kind extends keyof NasBodies>(attempt: Attempt, kind: Kind, body: NasBodies[Kind]): void {
    const header = attempt.ue.ksi === NO_KEY ? SecurityHeader.plain : SecurityHeader.integrity;
    const nas = protect(attempt.ue, "uplink", header, this.core.wire.uplinkNas.encode(kind, body));
    this.radio.send(attempt, "rrcConnectionSetupComplete", { rnti: attempt.rnti, nas }, kind);
  }

  openWithServiceRequest(attempt: Attempt): void {
    const complete = { rnti: attempt.rnti, nas: makeServiceRequest(attempt.ue) };
    this.radio.send(attempt, "rrcConnectionSetupComplete", complete, "serviceRequest");
  }

  send<Kind extends keyof NasBodies>(attempt: Attempt, kind: Kind, body: NasBodies[Kind]): void {
    const { cipheredNewContext, ciphered, plain } = SecurityHeader;
    const secure = kind === "securityModeComplete" ? cipheredNewContext : ciphered;
    const header = attempt.secured && attempt.ue.ksi !== NO_KEY ? secure : plain;
    const nas = protect(attempt.ue, "uplink", header, this.core.wire.uplinkNas.encode(kind, body));
    this.radio.send(attempt, "ulInformationTransfer", { rnti: attempt.rnti, nas }, kind);
  }

  /**
   * The first message that passes its check starts security on the connection. A Security Mode
   * Command comes back unchecked, since it names the keys with which to check it.
   */
  read(attempt: Attempt, bytes: Uint8Array): NasMessage | undefined {
    const { messenger, wire } = this.core;
    const { ue } = attempt;
    const header = securityHeaderOf(bytes);
    const isPlain = header === SecurityHeader.plain;
    if (isPlain || header === SecurityHeader.integrityNewContext) {
      const plain = withoutCheck(bytes);
      const decoded = plain && wire.downlinkNas.decode(plain);
      const nas = decoded && !isUnreadable(decoded) ? decoded : undefined;
      if (nas !== undefined && this.takesUnchecked(attempt, nas, isPlain)) return nas;
      messenger.discard(isPlain && nas === undefined ? "malformed" : "integrity");
      return undefined;
    }
    const plain = ue.ksi === NO_KEY ? undefined : unprotect(ue, "downlink", bytes);
    if (plain === undefined) {
      messenger.discard("integrity");
      return undefined;
    }
    attempt.secured = true;
    const decoded = wire.downlinkNas.decode(plain);
    if (decoded.answer) this.send(attempt, decoded.answer.kind, decoded.answer.body);
    if (!isUnreadable(decoded)) return decoded;
    messenger.discardUnreadable(decoded.body);
    return undefined;
  }

  private takesUnchecked(attempt: Attempt, nas: NasMessage, isPlain: boolean): boolean {
    if (!isPlain) return nas.kind === "securityModeCommand";
    return ENDINGS.has(nas.kind) || (!attempt.secured && isTakenBeforeSecurity(nas));
  }
}
