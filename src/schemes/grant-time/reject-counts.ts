import type { MmeRequest } from "../api.js";

const M_TMSIS = 2 ** 32;

/** A detached device comes back under a GUTI that the MME no longer knows. */
function keyOf({ device, sTmsi }: MmeRequest): number | undefined {
  return device ?? (sTmsi === null ? undefined : -1 - sTmsi.mmeCode * M_TMSIS - sTmsi.mTmsi);
}

/** How often each identity has been refused at a time point. Past `sizeMax` the oldest goes. */
export class RejectCounts {
  private readonly counts = new Map<number, number>();

  constructor(private readonly sizeMax: number) {}

  of(request: MmeRequest): number {
    const key = keyOf(request);
    return key === undefined ? 0 : (this.counts.get(key) ?? 0);
  }

  add(request: MmeRequest): void {
    const { counts } = this;
    const key = keyOf(request);
    if (key !== undefined) counts.set(key, (counts.get(key) ?? 0) + 1);
    if (counts.size <= this.sizeMax) return;
    const [oldest = 0] = counts.keys();
    counts.delete(oldest);
  }

  clear(request: MmeRequest): void {
    const key = keyOf(request);
    if (key !== undefined) this.counts.delete(key);
  }
}
