import {
  DEFAULT_BACKOFF_MS,
  gprsTimer2,
  gprsTimer3,
  isSessionRequest,
  type MmeApi,
  type MmeRequest,
} from "../api.js";
import { T3346 } from "./timer-kind.js";

/** Devices, and the units of work that their return will take. */
export interface Backlog {
  readonly devices: number;
  readonly units: number;
}

/** The timers of one kind that an MME has issued: one for each device at most. */
export class IssuedTimers {
  /** When the last would run out by itself, even one that has been released. */
  lastExpiryMs = 0;
  private readonly timers = new Map<number, { readonly untilMs: number; readonly units: number }>();
  private strangers = 0;

  constructor(
    private readonly mme: MmeApi,
    private readonly kind: number,
  ) {}

  get isEmpty(): boolean {
    return this.timers.size === 0;
  }

  add(request: MmeRequest, backoffMs: number): void {
    const { clock, devices, network } = this.mme;
    const octet = this.kind === T3346 ? gprsTimer2 : gprsTimer3;
    const sentMs = octet.decode(octet.encode(backoffMs));
    // A device draws its own time if the reject is not protected.
    const untilMs = clock.nowMs + Math.max(sentMs, request.secured ? 0 : DEFAULT_BACKOFF_MS.max);
    const { costs } = network.mme;
    const opening = isSessionRequest(request) ? costs["service-request"] : 0;
    const key = request.device ?? -1 - (this.strangers++ % devices.count);
    this.timers.set(key, { untilMs, units: costs[request.procedure] + opening });
    this.lastExpiryMs = Math.max(this.lastExpiryMs, untilMs);
  }

  remove(device: number): void {
    this.timers.delete(device);
  }

  clear(): void {
    this.timers.clear();
  }

  /** Those that still run. It forgets the others. */
  running(): Backlog {
    let units = 0;
    for (const [key, timer] of this.timers) {
      if (timer.untilMs > this.mme.clock.nowMs) units += timer.units;
      else this.timers.delete(key);
    }
    return { devices: this.timers.size, units };
  }
}
