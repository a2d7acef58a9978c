import {
  BARRING_FACTORS,
  BARRING_TIMES_S,
  type Barring,
  type EnbApi,
  preamblesIn,
  type SlotReport,
  WAIT_TIME_S_MAX,
} from "../api.js";
import { STEP_MS } from "./pace.js";

/** Above this share of the preambles in use, collisions start to feed on themselves. */
const CROWDED_SHARE = 0.4;
/** The shortest modification period that SIB2 can have, in paging cycles. */
const CYCLES_PER_PERIOD = 2;
/** A factor first falls to this, and is then halved or doubled. */
const FIRST_FACTOR = 0.2;
/** With wait times booked beyond the second, signalling is barred more; short of the first, less. */
const BOOKED_S = { few: 6, many: WAIT_TIME_S_MAX - 1 };
/** A kind is barred only if it is this much of what crowds the radio. */
const BLAMED_SHARE = 0.4;

const BARRED_KINDS = ["signalling", "data"] as const;
type BarredKind = (typeof BARRED_KINDS)[number];

function lowered(factor: number): number {
  const wanted = Math.min(FIRST_FACTOR, factor / 2);
  return Math.max(BARRING_FACTORS[1], BARRING_FACTORS.findLast((each) => each <= wanted) ?? 0);
}

function raised(factor: number): number {
  return 2 * factor >= 1 ? 1 : (BARRING_FACTORS.findLast((each) => each <= 2 * factor) ?? 1);
}

/** Watches random access, and bars in SIB2 whichever of signalling and calls is crowding it. */
export class RadioGuard {
  private used = 0;
  private readonly factors = { signalling: 1, data: 1 };
  private requests = { signalling: 0, data: 0, other: 0 };
  private crowdedSteps = { signalling: 0, data: 0 };
  private changedMs = -Infinity;

  constructor(private readonly enb: EnbApi) {}

  get isBarring(): boolean {
    return this.factors.signalling < 1 || this.factors.data < 1;
  }

  /** True if this slot alone is crowded. */
  onSlot({ single, collided }: SlotReport): boolean {
    this.used += single + collided;
    return single + collided > this.usedMax;
  }

  onRequest(kind: BarredKind | "other"): void {
    this.requests[kind]++;
  }

  /** Drops what was counted while nobody took the load. */
  forget(): void {
    this.used = 0;
    this.requests = { signalling: 0, data: 0, other: 0 };
  }

  /** The load of the last step, where 1 is the most at which few devices run out of preambles. */
  onStep(bookedAheadS: number): number {
    const { network } = this.enb;
    const load = this.used / (this.usedMax * Math.max(1, STEP_MS / network.radio.slotMs));
    const { signalling, data, other } = this.requests;
    for (const kind of BARRED_KINDS) {
      const isBlamed = this.requests[kind] > BLAMED_SHARE * (signalling + data + other);
      const before = this.crowdedSteps[kind];
      this.crowdedSteps[kind] = load > 1 && isBlamed ? before + 1 : Math.max(0, before - 1);
    }
    this.forget();
    this.revise(bookedAheadS);
    return load;
  }

  private get usedMax(): number {
    const { network, cell } = this.enb;
    const { radio } = network;
    return Math.min(CROWDED_SHARE * preamblesIn(radio, cell.id), 1.1 * radio.grantsPerSlot);
  }

  private revise(bookedAheadS: number): void {
    const { network, clock } = this.enb;
    if (clock.nowMs - this.changedMs < CYCLES_PER_PERIOD * network.paging.cycleMs) return;
    const { factors, crowdedSteps } = this;
    let { signalling, data } = factors;
    if (crowdedSteps.signalling > 0 || bookedAheadS > BOOKED_S.many)
      signalling = lowered(signalling);
    else if (bookedAheadS < BOOKED_S.few) signalling = raised(signalling);
    // A barred call is late, so a short crowd of calls is left to sort itself out.
    data = crowdedSteps.data > 4 ? lowered(data) : raised(data);
    if (signalling === factors.signalling && data === factors.data) return;
    Object.assign(factors, { signalling, data });
    this.crowdedSteps = { signalling: 0, data: 0 };
    this.changedMs = clock.nowMs;
    const barring = (factor: number): Barring | undefined =>
      factor < 1 ? { factor, timeS: BARRING_TIMES_S[0] } : undefined;
    this.enb.setBarring({ signalling: barring(signalling), data: barring(data) });
  }
}
