import type { Timer } from "../../kernel/clock.js";
import type { Gummei } from "../../protocol/messages/common.js";
import type {
  OverloadStart,
  S1SetupRequest,
  S1SetupResponse,
  SetupFailure,
} from "../../protocol/messages/s1.js";
import { Repeater, STALE_AFTER_MS } from "../common/repeater.js";
import type { EnbCore } from "./core.js";
import type { Obstacle } from "../../kernel/node.js";
import { S1Cause } from "../../protocol/messages/s1.js";
import { diagnoseSetupFailure } from "../common/diagnosis.js";

/** After an S1 Setup that went unanswered on a reliable link, or was refused with no time to wait. */
const SETUP_RETRY_MS = 10_000;
const ANSWER_WAIT_MS = 3_000;
const TIME_TO_WAIT_S_MAX = 60;
const PAGING_CYCLES_MS = [320, 640, 1_280, 2_560];

function setupRequestOf({ cell, location, network }: EnbCore): S1SetupRequest {
  const { plmn, tac } = location;
  const defaultPagingDrxMs = PAGING_CYCLES_MS.find((ms) => ms >= network.paging.cycleMs) ?? 2_560;
  return { plmn, enbId: cell.id, enbName: cell.enb, tais: [{ plmn, tac }], defaultPagingDrxMs };
}

/** S1 to one MME: its setup, what the MME serves, and the Overload Starts that are in force. */
export class S1Interface {
  /** Undefined until S1 is set up. */
  served: Omit<S1SetupResponse, "mmeName"> | undefined;
  /** The MME codes that it serves in this cell's PLMN. */
  codes: readonly number[] = [];
  /** What binds a UE that has none of its codes: a Start that covers the whole MME. */
  overload: OverloadStart | undefined;
  private readonly overloadByCode = new Map<number, OverloadStart | undefined>();
  private overloadLapse: Timer | undefined;
  private readonly setup: Repeater;
  private wantsSetup = false;
  private refusal: SetupFailure | undefined;
  private setupPause: Timer | undefined;
  /** Whether the MME asked for the pause. */
  private mustWait = false;

  /** `onOverload` follows each change of `overload`. */
  constructor(
    private readonly core: EnbCore,
    readonly mme: string,
    readonly isReliable: boolean,
    private readonly onOverload: () => void,
  ) {
    const request = setupRequestOf(core);
    const send = (): void => {
      core.s1.send(mme, "s1SetupRequest", request);
      if (isReliable) this.pauseSetup(SETUP_RETRY_MS);
    };
    this.setup = new Repeater(core.env.clock, send, isReliable);
  }

  /** A time to wait outlasts the link that it came by. */
  beginSetup(): void {
    this.wantsSetup = true;
    if (this.setupPause?.running !== true) this.setup.announce({ holds: true });
  }

  /** Why S1 is not set up, though the link is there. */
  get obstacle(): Obstacle | undefined {
    const { refusal, mme } = this;
    if (refusal !== undefined) {
      const { network, cell } = this.core;
      const message = `${mme} ${diagnoseSetupFailure(refusal, network.plmn, cell.tac)}`;
      const waitMs = 1_000 * (refusal.timeToWaitS ?? 0) + SETUP_RETRY_MS + ANSWER_WAIT_MS;
      return { message, patienceMs: refusal.cause === S1Cause.unknownPlmn ? 0 : waitMs };
    }
    if (!this.wantsSetup) return undefined;
    const message =
      `${mme} takes the association, but does not answer S1 Setup. Its table of eNodeBs may be ` +
      "full, or another program may have that port. Check the address, and see the MME's log.";
    return { message, patienceMs: SETUP_RETRY_MS + ANSWER_WAIT_MS };
  }

  onSetupFailure(failure: SetupFailure): void {
    const { timeToWaitS } = (this.refusal = failure);
    this.setup.stop();
    const waitS = timeToWaitS && Math.min(TIME_TO_WAIT_S_MAX, timeToWaitS);
    this.pauseSetup(waitS ? waitS * 1_000 : SETUP_RETRY_MS, true);
  }

  /** From the S1 Setup Response, and then from each configuration update. */
  serve(served: Omit<S1SetupResponse, "mmeName">): void {
    this.endSetup();
    this.setupPause?.cancel();
    this.served = served;
    this.refusal = undefined;
    const { plmn } = this.core.location;
    const here = served.servedGummeis.filter(({ plmns }) => plmns.includes(plmn));
    this.codes = [...new Set(here.flatMap(({ mmeCodes }) => mmeCodes))];
  }

  lose(): void {
    this.endSetup();
    this.setOverload(undefined);
    this.served = undefined;
  }

  overloadFor(mmeCode: number | undefined): OverloadStart | undefined {
    const isNamed = mmeCode !== undefined && this.overloadByCode.has(mmeCode);
    return isNamed ? this.overloadByCode.get(mmeCode) : this.overload;
  }

  /** An Overload Start or, with undefined, a Stop. `gummeis` confines it. */
  setOverload(start: OverloadStart | undefined, gummeis: readonly Gummei[] = []): void {
    if (this.served === undefined) return;
    const before = this.overload;
    if (gummeis.length === 0) {
      this.overloadByCode.clear();
      this.overload = start;
    } else {
      for (const code of this.codes) this.overloadByCode.set(code, this.overloadFor(code));
      for (const gummei of gummeis) {
        if (this.serves(gummei)) this.overloadByCode.set(gummei.mmeCode, start);
      }
      const starts = this.codes.map((code) => this.overloadFor(code));
      this.overload = starts.every(Boolean) ? starts[0] : undefined;
    }
    this.overloadLapse?.cancel();
    // On a link that loses messages, a Start is repeated for as long as it holds.
    if (!this.isReliable && (this.overload ?? gummeis[0]) !== undefined) {
      this.overloadLapse = this.core.env.clock.after(STALE_AFTER_MS, this.lapse);
    }
    const now = this.overload;
    const samePercent = before?.trafficLoadReductionPercent === now?.trafficLoadReductionPercent;
    if (before?.action !== now?.action || !samePercent) this.onOverload();
  }

  private serves({ plmn, mmeGroup, mmeCode }: Gummei): boolean {
    return (this.served?.servedGummeis ?? []).some(
      ({ plmns, mmeGroups, mmeCodes }) =>
        plmns.includes(plmn) && mmeGroups.includes(mmeGroup) && mmeCodes.includes(mmeCode),
    );
  }

  private pauseSetup(waitMs: number, wasAskedFor = false): void {
    this.setupPause?.cancel();
    this.mustWait = wasAskedFor;
    this.setupPause = this.core.env.clock.after(waitMs, () => {
      if (this.wantsSetup) this.setup.announce({ holds: true });
    });
  }

  private endSetup(): void {
    this.wantsSetup = false;
    this.setup.stop();
    if (!this.mustWait) this.setupPause?.cancel();
  }

  private readonly lapse = (): void => this.setOverload(undefined);
}
