import type { Guti } from "../../protocol/messages/common.js";
import type { IdentityResponse } from "../../protocol/messages/nas.js";
import { IdentityType } from "../../protocol/nas-values.js";
import type { SwarmCore } from "./core.js";
import type { Device } from "./device.js";

const SOFTWARE_VERSION = "01";

export function gutiOf({ terms, mmeCode, mTmsi }: Device): Guti | undefined {
  if (mTmsi === undefined) return undefined;
  return { plmn: terms.plmn, mmeGroup: terms.mmeGroup, mmeCode, mTmsi };
}

/** The 14 digits that an IMEI and an IMEISV share. A type code that begins 00 is for tests. */
function equipmentOf({ index }: Device): string {
  return `001010${String(index).padStart(8, "0")}`;
}

export function imeisvOf(ue: Device): string {
  return equipmentOf(ue) + SOFTWARE_VERSION;
}

export function identityOf({ subscribers }: SwarmCore, ue: Device, type: number): IdentityResponse {
  switch (type) {
    case IdentityType.imei:
      // The check digit is not sent: its place holds 0.
      return { imei: `${equipmentOf(ue)}0` };
    case IdentityType.imeisv:
      return { imeisv: imeisvOf(ue) };
    case IdentityType.tmsi:
      // Only a device of the circuit-switched domain has one.
      return {};
    default:
      return { imsi: subscribers.imsiOf(ue.index) };
  }
}
