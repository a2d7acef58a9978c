import {
  BARRING_FACTORS,
  BARRING_TIMES_S,
  type EnbApi,
  preamblesIn,
  type SlotReport,
} from "../api.js";

/** Above this share of the preambles in use, collisions start to feed on themselves. */
const CROWDED_SHARE = 0.4;
/** The shortest modification period that SIB2 can have, in paging cycles. */
const CYCLES_PER_PERIOD = 2;
const RELAXATION = 2;

/** Watches random access. If it stays crowded with every machine barred, it bars the others too. */
export class RadioGuard {
  private used = 0;
  private factor = 1;
  private period = 0;
  private crowdedSteps = 0;
  private steps = 0;

  constructor(private readonly enb: EnbApi) {}

  get isBarring(): boolean {
    return this.factor < 1;
  }

  /** True if this slot alone is crowded. */
  onSlot({ single, collided }: SlotReport): boolean {
    this.used += single + collided;
    return single + collided > this.usedMax;
  }

  /** Drops what was counted while nobody took the load. */
  forget(): void {
    this.used = 0;
  }

  /** The load of the last step, where 1 is the most at which few devices run out of preambles. */
  takeLoad(stepMs: number, machinesBarred: boolean): number {
    const { network, clock } = this.enb;
    const load = this.used / (this.usedMax * Math.max(1, stepMs / network.radio.slotMs));
    this.used = 0;
    this.steps++;
    if (load > 1 && machinesBarred) this.crowdedSteps++;
    const period = Math.floor(clock.nowMs / (CYCLES_PER_PERIOD * network.paging.cycleMs));
    if (period !== this.period) this.revise();
    this.period = period;
    return load;
  }

  private get usedMax(): number {
    const { network, cell } = this.enb;
    const { radio } = network;
    return Math.min(CROWDED_SHARE * preamblesIn(radio, cell.id), 1.1 * radio.grantsPerSlot);
  }

  private revise(): void {
    const crowded = this.steps > 4 && this.crowdedSteps > this.steps / 2;
    this.steps = this.crowdedSteps = 0;
    if (!crowded && !this.isBarring) return;
    const wanted = crowded ? this.factor / RELAXATION : this.factor * RELAXATION;
    const step = BARRING_FACTORS.findLast((each) => each <= wanted) ?? 0;
    this.factor = wanted >= 1 ? 1 : Math.max(BARRING_FACTORS[1], step);
    const barring = { factor: this.factor, timeS: BARRING_TIMES_S[0] };
    this.enb.setBarring(this.isBarring ? { signalling: barring, data: barring } : undefined);
  }
}
