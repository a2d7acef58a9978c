import type { NetworkSettings } from "../api.js";

export const T3346 = 0;

/** T3346, or the T3396 of an APN by its place in the network's list; undefined for another APN. */
export function timerKindOf({ mme }: NetworkSettings, apn: string | undefined): number | undefined {
  return apn === undefined ? T3346 : mme.apns.indexOf(apn) + 1 || undefined;
}

export function apnOf({ mme }: NetworkSettings, kind: number): string | undefined {
  return mme.apns[kind - 1];
}
