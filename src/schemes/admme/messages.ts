import type { PartApi } from "../api.js";
import { encodePayload, pb, tryDecode } from "../payloads.js";

export function send(part: PartApi, to: string, message: pb.AdmmeMessage.$Properties): void {
  part.send(to, encodePayload(pb.AdmmeMessage, message));
}

export function read(payload: Uint8Array): Partial<pb.AdmmeMessage> {
  return tryDecode(pb.AdmmeMessage, payload) ?? {};
}

/** False for NaN too. */
export function isAmount(value: number): boolean {
  return value >= 0 && value < Infinity;
}

export function isShare(value: number): boolean {
  return value >= 0 && value <= 1;
}
