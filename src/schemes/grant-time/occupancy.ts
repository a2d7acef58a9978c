import type { Counter, MmeApi, Timer } from "../api.js";
import { encodePayload, pb } from "../payloads.js";
import { grantMetrics } from "./metrics.js";
import type { Settings } from "./options.js";

/** Who takes up the MME's places: phones for as long as they like, machines for their window. */
export class Occupancy {
  /** Each was connected when it was last served or counted. */
  private readonly phones = new Set<number>();
  private readonly windows = new Map<number, Timer>();
  private readonly detached: Counter;

  constructor(
    private readonly mme: MmeApi,
    private readonly settings: Settings,
  ) {
    this.detached = mme.instruments.counter(grantMetrics.detached);
  }

  /** Whether the next count is sure to be zero. */
  get isEmpty(): boolean {
    return this.phones.size + this.windows.size === 0 && this.settings.background === undefined;
  }

  /** Also for a machine that is spared, as when it answers a page. */
  addPhone(device: number): void {
    this.forget(device);
    this.phones.add(device);
  }

  /** The window is cut short where the device's grant interval ends. */
  openWindow(device: number, latestMs: number): void {
    const { mme, settings } = this;
    this.forget(device);
    const commWindowMs = Math.max(0, Math.min(settings.window, latestMs - mme.clock.nowMs));
    this.windows.set(device, mme.clock.after(commWindowMs, this.closeWindow, device));
    mme.tell(device, encodePayload(pb.GrantWindow, { commWindowMs }));
  }

  /** Called once for each point, so that every variant draws the same background. */
  count(): number {
    const { mme, phones } = this;
    for (const device of phones) if (!mme.isConnected(device)) phones.delete(device);
    let connected = phones.size;
    for (const [device, { dueMs }] of this.windows) {
      if (dueMs > mme.clock.nowMs && mme.isConnected(device)) connected++;
    }
    const { background } = this.settings;
    if (background === undefined) return connected;
    return connected + background.min + mme.random.below(background.max - background.min + 1);
  }

  private forget(device: number): void {
    this.phones.delete(device);
    this.windows.get(device)?.cancel();
    this.windows.delete(device);
  }

  private readonly closeWindow = (device: number): void => {
    this.windows.delete(device);
    if (this.settings.detach === "connected" && !this.mme.isConnected(device)) return;
    this.detached.add();
    this.mme.detach(device);
  };
}
