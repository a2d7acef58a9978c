import type { NodeEnv } from "../../kernel/node.js";
import { groupMetrics, windowMetrics } from "../metrics.js";
import type { NodeSettings } from "../node-settings.js";
import type { Arrival, GroupSettings, TimeWindow } from "../settings.js";
import { type Failure, nameOfWindow, RequestTally } from "./request-tally.js";

const FREE = 0;

/** Accounts for every request of one group, and knows which of its devices have one. */
export class RequestLedger {
  /** How many of the group's devices are this node's. */
  readonly owned: number;
  /** For each device, the requests that it has. A device of another node is never free. */
  private readonly load: Uint8Array;
  private free = 0;
  private searchFrom = 0;
  private readonly whole: RequestTally;
  private readonly onlyWhole: readonly RequestTally[];
  private readonly windows: readonly (TimeWindow & { readonly tally: RequestTally })[];

  constructor(
    private readonly group: GroupSettings,
    private readonly env: Pick<NodeEnv, "clock" | "instruments">,
    windows: NodeSettings["windows"] = [],
    owns: (offset: number) => boolean,
  ) {
    this.load = new Uint8Array(group.count);
    for (let offset = 0; offset < group.count; offset++) {
      if (owns(offset)) this.free++;
      else this.load[offset] = 1;
    }
    this.owned = this.free;
    this.whole = new RequestTally(env.instruments, groupMetrics, { group: group.name });
    this.onlyWhole = [this.whole];
    this.windows = windows
      .filter((window) => window.group === group.name)
      .map((window) => {
        const labels = { group: group.name, window: nameOfWindow(window) };
        return { ...window, tally: new RequestTally(env.instruments, windowMetrics, labels) };
      });
  }

  get pending(): number {
    return this.whole.pending;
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

  skip(dueMs: number): void {
    for (const tally of this.talliesAt(dueMs)) tally.skip();
  }

  open(offset: number, dueMs: number): void {
    for (const tally of this.talliesAt(dueMs)) tally.open();
    this.changeLoad(offset, 1);
  }

  succeed(offset: number, dueMs: number): void {
    const latencyMs = this.env.clock.nowMs - dueMs;
    const isLate = latencyMs > this.group.lateAfterMs;
    for (const tally of this.talliesAt(dueMs)) tally.succeed(latencyMs, isLate);
    this.changeLoad(offset, -1);
  }

  fail(offset: number, dueMs: number, reason: Failure): void {
    for (const tally of this.talliesAt(dueMs)) tally.fail(reason);
    this.changeLoad(offset, -1);
  }

  private talliesAt(dueMs: number): readonly RequestTally[] {
    if (this.windows.length === 0) return this.onlyWhole;
    const open = this.windows.filter(({ fromMs, toMs }) => dueMs >= fromMs && dueMs < toMs);
    return [this.whole, ...open.map(({ tally }) => tally)];
  }

  private changeLoad(offset: number, by: 1 | -1): void {
    const before = this.load[offset] ?? FREE;
    this.load[offset] = before + by;
    if (before === FREE || before + by === FREE) this.free -= by;
  }
}
