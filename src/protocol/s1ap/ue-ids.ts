import { Reader, rethrowOwnFault } from "../binary/reader.js";
import type { Fields } from "../binary/table.js";
import { MESSAGE_BYTES_MAX } from "../binary/writer.js";
import type { UeIds } from "../messages/s1.js";
import { enbUeId, mmeUeId, UE_IDS } from "./elements.js";
import { readOpen, skipOpen } from "./per/lengths.js";

const PRIVATE_MESSAGE = 39;
/** By the id of the IE. 88 is the source's id in a Path Switch Request. */
const READERS = new Map([
  [0, mmeUeId.read],
  [8, enbUeId.read],
  [88, mmeUeId.read],
  [99, UE_IDS.read],
]);

function readIds(reader: Reader, ids: Fields): void {
  reader.take(1);
  for (let left = reader.uint(2); left > 0; left--) {
    const read = READERS.get(reader.uint(3) >> 8);
    if (read === undefined) skipOpen(reader);
    else readOpen(reader, read, ids);
    if (ids.enbUeId !== undefined && ids.mmeUeId !== undefined) return;
  }
}

/**
 * The ids of UE-associated signalling, of any procedure, without decoding the rest. Undefined for
 * common signalling, and for bytes that break off before an id.
 */
export function ueIdsOf(pdu: Uint8Array): Partial<UeIds> | undefined {
  if (pdu.length > MESSAGE_BYTES_MAX || pdu[1] === PRIVATE_MESSAGE) return undefined;
  const ids: Fields = {};
  try {
    const reader = new Reader(pdu);
    reader.take(3);
    readOpen(reader, readIds, ids);
  } catch (error) {
    rethrowOwnFault(error);
  }
  return (ids.enbUeId ?? ids.mmeUeId) === undefined ? undefined : ids;
}
