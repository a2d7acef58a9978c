import type { Barring, ConnectionRequest, EnbApi, EnbHooks, Timer, Wait } from "../api.js";
import { pb, tryDecode } from "../payloads.js";
import { NOTICE_MS_MAX } from "./alarm.js";
import type { Options } from "./options.js";

type When = NonNullable<Options["eab"]>["when"];

function barringOf(written: NonNullable<Options["acb"]>["data"]): Barring | undefined {
  return written && { ...written, timeS: written.time / 1_000 };
}

/** The eNodeB's part: barring, and the extended wait time. */
export class CellControls implements EnbHooks {
  /** The congested MMEs, each with the timer at which its notice lapses. */
  private readonly notices = new Map<string, Timer>();
  private isCongested = false;
  private rotation: Timer | undefined;

  constructor(
    private readonly enb: EnbApi,
    private readonly options: Options,
  ) {
    this.setBarring("always", true);
  }

  /** The wait time proper is the shortest, since T302 would hold paging responses back too. */
  chooseWait({ cause }: ConnectionRequest): Wait | undefined {
    const range = this.options.overloadStart?.extendedWait;
    if (range === undefined || cause !== "delay-tolerant") return undefined;
    return { waitS: 1, extendedWaitS: this.enb.random.between(range.min, range.max) / 1_000 };
  }

  onMessage(mme: string, payload: Uint8Array): void {
    const notice = tryDecode(pb.CongestionNotice, payload);
    if (notice === undefined || !this.enb.mmes.includes(mme)) return;
    if (!(notice.forMs > 0)) return this.onMmeDown(mme);
    this.notices.get(mme)?.cancel();
    const forMs = Math.min(notice.forMs, NOTICE_MS_MAX);
    this.notices.set(
      mme,
      this.enb.clock.after(forMs, () => this.onMmeDown(mme)),
    );
    this.follow();
  }

  onMmeDown(mme: string): void {
    this.notices.get(mme)?.cancel();
    this.notices.delete(mme);
    this.follow();
  }

  /** Barring cannot tell one MME's devices from another's, so it waits for all to be congested. */
  private follow(): void {
    const { mmes } = this.enb;
    const isCongested = mmes.length > 0 && mmes.every((mme) => this.notices.has(mme));
    if (isCongested === this.isCongested) return;
    this.isCongested = isCongested;
    this.setBarring("congested", isCongested);
  }

  private setBarring(when: When, on: boolean): void {
    const { acb, eab } = this.options;
    if (acb?.when === when) {
      const { signalling, data, emergency } = acb;
      const barring = { signalling: barringOf(signalling), data: barringOf(data), emergency };
      this.enb.setBarring(on ? barring : undefined);
    }
    if (eab?.when !== when) return;
    this.rotation?.cancel();
    if (on) this.setBitmap(eab, Math.floor(this.enb.clock.nowMs / (eab.rotateEvery ?? Infinity)));
    else this.enb.setExtendedBarring();
  }

  /** Turns count from the start of the run, so short spells of congestion still take turns. */
  private setBitmap(eab: NonNullable<Options["eab"]>, turn: number): void {
    const classes = eab.classes.map((barred) => (barred + turn) % 10);
    this.enb.setExtendedBarring({ classes, category: eab.category });
    if (eab.rotateEvery === undefined) return;
    const nextMs = (turn + 1) * eab.rotateEvery;
    this.rotation = this.enb.clock.at(nextMs, () => this.setBitmap(eab, turn + 1));
  }
}
