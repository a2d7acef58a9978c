import { randomUUID } from "node:crypto";
import type { VariantJob } from "../../runtime.js";
import type { Address } from "../../../scenario/address.js";

const REASONS_MAX = 50;

/** What the controllers of one variant's nodes share. */
export class RunState {
  id: string = randomUUID();
  /** Every node has been ready, so each is to be armed. */
  isArming = false;
  /** Run time 0 on the conductor's monotonic clock, once it is decided. */
  originMs: number | undefined;
  readonly linkAddresses = new Map<string, Address>();
  readonly fidelityReasons: string[] = [];
  /** Lets one who was busy see that a `wakeAll` went by. */
  wakings = 0;
  private readonly sleepers = new Set<() => void>();

  constructor(readonly job: VariantJob) {}

  get nowMs(): number {
    return this.originMs === undefined ? -Infinity : performance.now() - this.originMs;
  }

  failFidelity(reason: string): void {
    if (this.fidelityReasons.length < REASONS_MAX) this.fidelityReasons.push(reason);
  }

  /** Ends early at `wakeAll`. */
  sleep(forMs: number): Promise<void> {
    return new Promise((resolve) => {
      const wake = (): void => {
        clearTimeout(timer);
        this.sleepers.delete(wake);
        resolve();
      };
      const timer = setTimeout(wake, Math.max(1, Math.ceil(forMs)));
      this.sleepers.add(wake);
    });
  }

  wakeAll(): void {
    this.wakings++;
    for (const wake of [...this.sleepers]) wake();
  }
}

export function seconds(timeMs: number): string {
  return `${(timeMs / 1000).toFixed(1)} s`;
}
