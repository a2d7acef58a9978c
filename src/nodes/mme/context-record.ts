import { BEARERS_MAX, type Bearers } from "../../protocol/bearers.js";
import type { Extension } from "../../protocol/messages/common.js";
import type { UeContextRecord } from "../../protocol/messages/s10.js";
import { keysFromBytes, keysToBytes } from "../../protocol/security/keys.js";
import type { SecurityContext } from "../../protocol/security/nas-security.js";
import type { MmeCore } from "./core.js";
import type { UeContext } from "./ue-table.js";

/** A UE's context as another MME has sent it, checked. */
export interface ReceivedContext {
  readonly device: number;
  readonly sqn: number;
  readonly security: SecurityContext;
  readonly bearers: Bearers;
  readonly extensions: readonly Extension[];
}

export function writeContext(
  { subscribers, parts }: MmeCore,
  ue: UeContext,
  { ksi, keys, uplinkCount, downlinkCount }: SecurityContext = ue,
): UeContextRecord {
  return {
    imsi: subscribers.imsiOf(ue.device),
    ksi,
    keys: keysToBytes(keys),
    uplinkCount,
    downlinkCount,
    bearers: ue.bearers,
    sqn: ue.sqn,
    extensions: parts.gather((hooks) => hooks.exportState?.(ue.device)),
  };
}

export function readContext(
  { subscribers }: MmeCore,
  record: UeContextRecord | undefined,
): ReceivedContext | undefined {
  if (record === undefined) return undefined;
  const { ksi, uplinkCount, downlinkCount, sqn, bearers, extensions = [] } = record;
  const device = subscribers.indexOf(record.imsi);
  const keys = keysFromBytes(record.keys);
  if (device === undefined || keys === undefined) return undefined;
  if (bearers.length === 0 || bearers.length > BEARERS_MAX) return undefined;
  return { device, sqn, security: { ksi, keys, uplinkCount, downlinkCount }, bearers, extensions };
}

/** Each authentication raises the SQN and each message the count, wherever the UE is served. */
export function isOlder(ue: UeContext, sqn: number, uplinkCount: number): boolean {
  return ue.sqn < sqn || (ue.sqn === sqn && ue.uplinkCount < uplinkCount);
}
