import type { Counter, Histogram, Instruments } from "../../kernel/instruments.js";
import { groupMetrics } from "../metrics.js";
import type { Arrival, GroupSettings } from "../settings.js";

export const FAILURES = [
  "timeout",
  "rejected",
  "radio",
  "core",
  "deadline",
  "unreachable",
] as const;
export type Failure = (typeof FAILURES)[number];

const FREE = 0;

/** Accounts for every request of one group, and knows which of its devices have one. */
export class RequestLedger {
  pending = 0;
  /** How many of the group's devices are this node's. */
  readonly owned: number;
  /** For each device, the requests that it has. A device of another node is never free. */
  private readonly load: Uint8Array;
  private free = 0;
  private searchFrom = 0;
  private readonly requested: Counter;
  private readonly succeeded: Counter;
  private readonly late: Counter;
  private readonly lateAfterMs: number;
  private readonly skipped: Counter;
  private readonly failed = new Map<Failure, Counter>();
  private readonly latency: Histogram;

  constructor(group: GroupSettings, instruments: Instruments, owns: (offset: number) => boolean) {
    this.load = new Uint8Array(group.count);
    for (let offset = 0; offset < group.count; offset++) {
      if (owns(offset)) this.free++;
      else this.load[offset] = 1;
    }
    this.owned = this.free;
    const labels = { group: group.name };
    this.requested = instruments.counter(groupMetrics.requested, labels);
    this.succeeded = instruments.counter(groupMetrics.succeeded, labels);
    this.late = instruments.counter(groupMetrics.late, labels);
    this.lateAfterMs = group.lateAfterMs;
    this.skipped = instruments.counter(groupMetrics.skipped, labels);
    for (const reason of FAILURES) {
      this.failed.set(reason, instruments.counter(groupMetrics.failed, { ...labels, reason }));
    }
    this.latency = instruments.histogram(groupMetrics.latency, labels);
    instruments.gauge(groupMetrics.pending, () => this.pending, labels);
  }

  /** The device that is free to take the arrival, if there is one. */
  freeDeviceFor({ device, orAnyFree }: Arrival): number | undefined {
    if (this.load[device] === FREE) return device;
    if (!orAnyFree || this.free === 0) return undefined;
    const found = this.load.indexOf(FREE, this.searchFrom);
    const offset = found === -1 ? this.load.indexOf(FREE) : found;
    this.searchFrom = offset + 1;
    return offset;
  }

  skip(): void {
    this.requested.add();
    this.skipped.add();
  }

  open(offset: number): void {
    this.requested.add();
    this.changeLoad(offset, 1);
  }

  succeed(offset: number, latencyMs: number): void {
    this.succeeded.add();
    if (latencyMs > this.lateAfterMs) this.late.add();
    this.latency.record(latencyMs);
    this.changeLoad(offset, -1);
  }

  fail(offset: number, reason: Failure): void {
    this.failed.get(reason)?.add();
    this.changeLoad(offset, -1);
  }

  private changeLoad(offset: number, by: 1 | -1): void {
    const before = this.load[offset] ?? FREE;
    this.load[offset] = before + by;
    this.pending += by;
    if (before === FREE || before + by === FREE) this.free -= by;
  }
}
