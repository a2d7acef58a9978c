import { encodePayload, pb, tryDecode } from "../payloads.js";
import type { Memory } from "./attractor.js";
import { isAmount, isShare } from "./messages.js";

const NONE: readonly number[] = [];

/** What a site keeps beside a UE's context. */
export class UeState implements Memory {
  /** The site of the eNodeB that its last request came from; 0 before the first. */
  enbSite = 0;
  activity: number | undefined = undefined;
  codes = NONE;
  levels: number[] = [];
  sites = NONE;
  delaysMs: number[] = [];
}

export function writeState(ue: UeState): Uint8Array {
  const { enbSite, activity, levels, delaysMs } = ue;
  const [codes, sites] = [[...ue.codes], [...ue.sites]];
  return encodePayload(pb.AdmmeState, { enbSite, activity, codes, levels, sites, delaysMs });
}

/** A UE whose state is missing or unsound starts afresh. */
export function readState(payload: Uint8Array | undefined): UeState {
  const ue = new UeState();
  const state = tryDecode(pb.AdmmeState, payload);
  if (state === undefined || !isShare(state.activity ?? 0)) return ue;
  if (!state.levels.every(Number.isFinite) || !state.delaysMs.every(isAmount)) return ue;
  ue.enbSite = state.enbSite;
  ue.activity = state.activity ?? undefined;
  ue.codes = state.codes;
  ue.levels = state.levels;
  ue.sites = state.sites;
  ue.delaysMs = state.delaysMs;
  return ue;
}
