import { ueIdsOf } from "../../../protocol/s1ap/ue-ids.js";

/** TS 36.412 §7: stream 0 is for common signalling, and each UE keeps to one of the others. */
export function streamOf(pdu: Uint8Array, streams: number): number {
  const ids = ueIdsOf(pdu);
  const id = ids?.enbUeId ?? ids?.mmeUeId;
  return id === undefined || streams < 2 ? 0 : 1 + (id % (streams - 1));
}
