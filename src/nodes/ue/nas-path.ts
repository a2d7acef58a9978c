import { decodeNas, encodeNas, type Nas, type NasSent } from "../../protocol/codec.js";
import { NO_KEY } from "../../protocol/nas-values.js";
import {
  makeServiceRequest,
  protect,
  SecurityHeader,
  securityHeaderOf,
  unprotect,
} from "../../protocol/security/nas-security.js";
import type { SwarmCore } from "./core.js";
import type { Attempt } from "./device.js";
import type { Radio } from "./radio.js";

/** TS 24.301 4.4.4.2. */
const ACCEPTED_PLAIN = new Set<keyof NasSent>([
  "identityRequest",
  "authenticationRequest",
  "authenticationReject",
  "attachReject",
  "trackingAreaUpdateReject",
  "serviceReject",
  "detachAccept",
]);

/** Every NAS message of a device passes through here, to be protected or checked. */
export class NasPath {
  constructor(
    private readonly core: SwarmCore,
    private readonly radio: Radio,
  ) {}

  /** A connection's first message is never ciphered. */
  open<Kind extends keyof NasSent>(attempt: Attempt, kind: Kind, body: NasSent[Kind]): void {
    const header = attempt.ue.ksi === NO_KEY ? SecurityHeader.plain : SecurityHeader.integrity;
    const nas = protect(attempt.ue, "uplink", header, encodeNas(kind, body));
    this.radio.send(attempt, "rrcConnectionSetupComplete", { rnti: attempt.rnti, nas }, kind);
  }

  openWithServiceRequest(attempt: Attempt): void {
    const complete = { rnti: attempt.rnti, nas: makeServiceRequest(attempt.ue) };
    this.radio.send(attempt, "rrcConnectionSetupComplete", complete, "serviceRequest");
  }

  send<Kind extends keyof NasSent>(attempt: Attempt, kind: Kind, body: NasSent[Kind]): void {
    const { cipheredNewContext, ciphered, plain } = SecurityHeader;
    const secure = kind === "securityModeComplete" ? cipheredNewContext : ciphered;
    const header = attempt.secured && attempt.ue.ksi !== NO_KEY ? secure : plain;
    const nas = protect(attempt.ue, "uplink", header, encodeNas(kind, body));
    this.radio.send(attempt, "ulInformationTransfer", { rnti: attempt.rnti, nas }, kind);
  }

  /** The first message that passes its check starts security on the connection. */
  read(attempt: Attempt, bytes: Uint8Array): Nas | undefined {
    const header = securityHeaderOf(bytes);
    const isPlain = header === SecurityHeader.plain;
    const nas = decodeNas(isPlain ? bytes : this.check(attempt, header, bytes));
    if (nas && (!isPlain || (!attempt.secured && ACCEPTED_PLAIN.has(nas.kind)))) return nas;
    this.core.messenger.discard(isPlain && nas === undefined ? "malformed" : "integrity");
    return undefined;
  }

  private check(attempt: Attempt, header: number | undefined, bytes: Uint8Array) {
    const { ue, challenge } = attempt;
    const fresh = header === SecurityHeader.integrityNewContext ? challenge?.security : undefined;
    if (fresh === undefined && ue.ksi === NO_KEY) return undefined;
    const plain = unprotect(fresh ?? ue, "downlink", bytes);
    if (plain === undefined) return undefined;
    attempt.secured = true;
    if (fresh !== undefined && challenge !== undefined) {
      ue.ksi = fresh.ksi;
      ue.keys = fresh.keys;
      ue.uplinkCount = fresh.uplinkCount;
      ue.downlinkCount = fresh.downlinkCount;
      challenge.security = undefined;
    }
    return plain;
  }
}
