import type { Tunnel } from "../../protocol/messages/s1.js";
import type { Connection } from "./connections.js";

const ERAB_IDS = Array.from({ length: 16 }, (_, id) => id);

/** No packet ever comes, so a TEID only has to differ between the bearers of one address. */
export function addErab(connection: Connection, erabId: number, cell: number): Tunnel {
  const id = erabId & 0xf;
  connection.erabs |= 1 << id;
  return { erabId: id, teid: ((cell << 24) ^ (connection.enbUeId << 4) ^ id) >>> 0 || 1 };
}

export function removeErab(connection: Connection, erabId: number): void {
  connection.erabs &= ~(1 << erabId);
}

export function erabIdsOf({ erabs }: Connection): number[] {
  return ERAB_IDS.filter((id) => (erabs & (1 << id)) !== 0);
}
