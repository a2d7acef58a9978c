import { isSessionRequest, type MmeApi, type MmeRequest } from "../api.js";
import { DecayingRate } from "../adaptive/decaying-rate.js";

/** The share of its capacity that the MME plans to use during a release. */
export const TARGET_UTILISATION = 0.9;
const MEMORY_MS = 1_000;
const COST_GAIN = 1 / 32;

const SILENT = 0;
const SERVED_ONCE = 1;
const REPEATING = 2;

/** How much work a second the MME can give to devices that return: 0.9 C - lambda. */
export class Headroom {
  private readonly served = new DecayingRate(MEMORY_MS);
  private meanCost = 1;
  private since = { servedUnits: 0, busyMs: 0 };
  /** Of each low-priority device: whether it has been served since its last reject, and again. */
  private readonly states: Uint8Array;
  private active = 0;
  private activeDeviceMs = 0;
  private countedToMs = 0;
  private repeatedUnits = 0;

  constructor(
    private readonly mme: MmeApi,
    private readonly normalPerSecond: number | undefined,
  ) {
    this.states = new Uint8Array(mme.devices.count);
  }

  onServed(device: number, request: MmeRequest): void {
    this.served.add(this.mme.clock.nowMs);
    this.meanCost += (this.mme.network.mme.costs[request.procedure] - this.meanCost) * COST_GAIN;
    if (request.lowPriority) this.note(device, request, true);
  }

  onReject(request: MmeRequest): void {
    const { servedUnits, busyMs } = this.mme.queue;
    this.since = { servedUnits, busyMs };
    if (request.lowPriority && request.device !== undefined) {
      this.note(request.device, request, false);
    }
  }

  /** With `held` devices back, which then send as often as those that were never held. */
  perSecond(held: number): number {
    this.countTime();
    const own = this.activeDeviceMs > 0 ? (1_000 * this.repeatedUnits) / this.activeDeviceMs : 0;
    const present = this.served.perSecond(this.mme.clock.nowMs) * this.meanCost;
    const normal = this.normalPerSecond ?? present + held * own;
    return TARGET_UTILISATION * this.capacityPerSecond() - normal;
  }

  /** As the MME has found it since its last reject, for a fault may have changed it. */
  private capacityPerSecond(): number {
    const { queue, network } = this.mme;
    const busyMs = queue.busyMs - this.since.busyMs;
    if (busyMs <= 0) return network.mme.capacityPerSecond;
    return (1_000 * (queue.servedUnits - this.since.servedUnits)) / busyMs;
  }

  /** A device's first request may be its only one, so only later ones tell how often it sends. */
  private note(device: number, request: MmeRequest, served: boolean): void {
    this.countTime();
    const before = this.states[device] ?? SILENT;
    const repeats = isSessionRequest(request) ? before === REPEATING : before !== SILENT;
    if (repeats) this.repeatedUnits += this.mme.network.mme.costs[request.procedure];
    const stateIfServed = repeats ? REPEATING : SERVED_ONCE;
    this.states[device] = served ? stateIfServed : SILENT;
    this.active += Number(served) - Number(before !== SILENT);
  }

  private countTime(): void {
    const { nowMs } = this.mme.clock;
    this.activeDeviceMs += this.active * (nowMs - this.countedToMs);
    this.countedToMs = nowMs;
  }
}
