import type { Timer } from "../../kernel/clock.js";
import type { Counter } from "../../kernel/instruments.js";
import { pb } from "../../protocol/codec.js";
import { identityIndexOf } from "../../protocol/identities.js";
import type { SentExtension } from "../common/scheme-parts.js";
import { mmeMetrics } from "../metrics.js";
import type { MmeCore } from "./core.js";
import type { Detach } from "./detach.js";
import type { EnbTable } from "./enb-table.js";
import type { UeContext, UeTable } from "./ue-table.js";

/** How long a scheme may sit on a trigger before the MME pages the device itself. */
const PLANNING_MS_MAX = 120_000;
const { TRIGGER_DELIVERED, TRIGGER_UNKNOWN_DEVICE, TRIGGER_UNREACHABLE } = pb.TriggerOutcome;

/** Why the MME wants an idle device. There is one for each device at most. */
interface Wanted {
  readonly device: number;
  trigger: { readonly server: string; readonly reference: number } | undefined;
  detach: { readonly reattach: boolean } | undefined;
  pages: number;
  t3413: Timer | undefined;
}

/** Reaches idle devices: for the app server's triggers, and to detach them. */
export class Paging {
  private readonly wanted = new Map<number, Wanted>();
  private readonly pages: Counter;

  constructor(
    private readonly core: MmeCore,
    private readonly ues: UeTable,
    private readonly enbs: EnbTable,
    private readonly detach: Detach,
  ) {
    this.pages = core.env.instruments.counter(mmeMetrics.pages);
  }

  onTrigger(server: string, { reference, imsi, lastOfBatch }: pb.DeviceTriggerRequest): void {
    const { subscribers, parts } = this.core;
    const ue = this.ues.ofDevice(subscribers.indexOf(imsi));
    const trigger = { server, reference };
    if (ue === undefined) this.report(trigger, TRIGGER_UNKNOWN_DEVICE);
    else if (ue.connection?.step.state === "open") this.report(trigger, TRIGGER_DELIVERED);
    else {
      const wanted = this.want(ue.device);
      wanted.trigger = trigger;
      if (wanted.t3413 === undefined) this.plan(wanted);
    }
    if (lastOfBatch) for (const { hooks } of parts.all) hooks.onBatchEnd?.();
  }

  requestDetach(device: number, reattach: boolean): void {
    const ue = this.ues.ofDevice(device);
    if (ue === undefined) return;
    if (ue.connection !== undefined) return this.detach.begin(ue, reattach);
    this.want(device).detach = { reattach };
    this.page(device);
  }

  page(device: number): void {
    const ue = this.ues.ofDevice(device);
    if (ue === undefined || !this.ues.isReachable(ue)) return this.giveUp(device);
    const { subscribers, network, routes } = this.core;
    const message = {
      ueIdentityIndex: identityIndexOf(subscribers.imsiOf(device)),
      sTmsi: { mmeCode: ue.mmeCode, mTmsi: ue.mTmsi },
    };
    this.pages.add();
    for (const enb of this.enbs.reachableIn(ue.tac)) routes.send(enb, "s1Paging", message);
    this.awaitAnswer(device, network.paging.t3413Ms);
  }

  pageGroup(ueIdentityIndex: number, extension: SentExtension): void {
    this.pages.add();
    const message = { ueIdentityIndex, extensions: [extension] };
    for (const enb of this.enbs.reachableIn()) this.core.routes.send(enb, "s1Paging", message);
  }

  /** Does nothing for a device that has answered already. */
  awaitAnswer(device: number, withinMs: number): void {
    const wanted = this.wanted.get(device);
    if (wanted === undefined) return;
    wanted.pages++;
    wanted.t3413?.cancel();
    wanted.t3413 = this.core.env.clock.after(withinMs, this.onExpiry, wanted);
  }

  /** The device is connected, whether or not a page made it so. */
  onConnected(ue: UeContext): void {
    this.settle(ue.device, TRIGGER_DELIVERED);
  }

  private plan(wanted: Wanted): void {
    const { env, parts } = this.core;
    wanted.t3413 = env.clock.after(PLANNING_MS_MAX, this.onExpiry, wanted);
    if (!parts.all.some(({ hooks }) => hooks.planPaging?.(wanted.device))) this.page(wanted.device);
  }

  private want(device: number): Wanted {
    const fresh = { device, trigger: undefined, detach: undefined, pages: 0, t3413: undefined };
    const wanted = this.wanted.get(device) ?? fresh;
    this.wanted.set(device, wanted);
    return wanted;
  }

  private readonly onExpiry = ({ device, pages }: Wanted): void => {
    if (pages > this.core.network.paging.retries) this.giveUp(device);
    else this.page(device);
  };

  private giveUp(device: number): void {
    this.settle(device, TRIGGER_UNREACHABLE);
  }

  private settle(device: number, outcome: pb.TriggerOutcome): void {
    const wanted = this.wanted.get(device);
    if (wanted === undefined) return;
    this.wanted.delete(device);
    wanted.t3413?.cancel();
    if (wanted.trigger !== undefined) this.report(wanted.trigger, outcome);
    const ue = wanted.detach && this.ues.ofDevice(device);
    if (ue !== undefined) this.detach.begin(ue, wanted.detach?.reattach === true);
  }

  private report(trigger: NonNullable<Wanted["trigger"]>, outcome: pb.TriggerOutcome): void {
    const { server, reference } = trigger;
    this.core.routes.send(server, "deviceTriggerReport", { reference, outcome });
  }
}
