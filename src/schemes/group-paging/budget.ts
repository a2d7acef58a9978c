import { identityIndexOf, type MmeApi, nextPagingOccasionMs } from "../api.js";
import { mmesPerCell } from "./capacity.js";
import type { Options } from "./options.js";

/** The rest of each paging occasion is left to pages that cannot wait. */
const RECORDS_SHARE = 0.75;

/** What bursts have booked of the coming paging occasions, and of the MME's own time. */
export class Budget {
  /** By tracking area, then by the time of the occasion within the cycle. */
  private readonly areas = new Map<number, Map<number, { atMs: number; records: number }>>();
  private readonly recordsMax: number;
  private readonly msPerAnswer: number;
  private bookedUntilMs = 0;

  constructor(
    private readonly mme: MmeApi,
    { mmeShare }: Options,
  ) {
    const { network } = mme;
    for (const { tac } of network.cells) this.areas.set(tac, new Map());
    const records = (RECORDS_SHARE * network.paging.recordsPerOccasion) / mmesPerCell(network);
    this.recordsMax = network.radio.model === "ideal" ? Infinity : Math.max(1, Math.floor(records));
    const { costs, capacityPerSecond } = network.mme;
    const serviceMs = (1_000 * costs["service-request"]) / capacityPerSecond;
    this.msPerAnswer = mmeShare === "unlimited" ? 0 : serviceMs / mmeShare;
  }

  hasRoomForChunk(identityIndex: number): boolean {
    const tacs = [...this.areas.keys()];
    return tacs.every((tac) => this.occasion(tac, identityIndex).records < this.recordsMax);
  }

  /** Books a record, room or not, and gives the time in which the MME can serve the answers. */
  bookChunk(identityIndex: number, size: number): { fromMs: number; forMs: number } {
    for (const tac of this.areas.keys()) this.occasion(tac, identityIndex).records++;
    const forMs = size * this.msPerAnswer;
    if (forMs === 0) return { fromMs: 0, forMs };
    const fromMs = Math.max(this.bookedUntilMs, this.nextOccasionMs(identityIndex));
    this.bookedUntilMs = fromMs + forMs;
    return { fromMs, forMs };
  }

  /** False if the device's next occasion, or the MME's next cycle, is booked up. */
  bookSingle(device: number, cell: number): boolean {
    const { clock, network, devices } = this.mme;
    if (this.bookedUntilMs >= clock.nowMs + network.paging.cycleMs) return false;
    const tac = network.cells[cell - 1]?.tac ?? 0;
    const occasion = this.occasion(tac, identityIndexOf(devices.imsiOf(device)));
    if (occasion.records >= this.recordsMax) return false;
    occasion.records++;
    this.bookedUntilMs = Math.max(this.bookedUntilMs, clock.nowMs) + this.msPerAnswer;
    return true;
  }

  private nextOccasionMs(identityIndex: number): number {
    const { network, clock } = this.mme;
    return nextPagingOccasionMs(identityIndex, network.paging.cycleMs, clock.nowMs);
  }

  private occasion(tac: number, identityIndex: number): { records: number } {
    const atMs = this.nextOccasionMs(identityIndex);
    const key = atMs % this.mme.network.paging.cycleMs;
    const known = this.areas.get(tac)?.get(key);
    if (known?.atMs === atMs) return known;
    const fresh = { atMs, records: 0 };
    this.areas.get(tac)?.set(key, fresh);
    return fresh;
  }
}
