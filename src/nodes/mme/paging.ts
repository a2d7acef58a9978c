import type { Timer } from "../../kernel/clock.js";
import type { Counter } from "../../kernel/instruments.js";
import { identityIndexOf } from "../../protocol/identities.js";
import type { Extension } from "../../protocol/messages/common.js";
import { TriggerOutcome, type DeviceTriggerRequest } from "../../protocol/messages/service.js";
import { PLANNING_MS_MAX } from "../hooks/mme.js";
import { mmeMetrics } from "../metrics.js";
import type { MmeCore } from "./core.js";
import type { Detach } from "./detach.js";
import type { EnbTable } from "./enb-table.js";
import type { UeContext, UeTable } from "./ue-table.js";

/** Why the MME wants an idle device. There is one for each device at most. */
interface Wanted {
  readonly device: number;
  trigger: { readonly server: string; readonly reference: number } | undefined;
  detach: { readonly reattach: boolean } | undefined;
  pages: number;
  /** A scheme has taken the next page over, and has yet to send it. */
  planned: boolean;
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

  onTrigger(server: string, { reference, imsi, lastOfBatch }: DeviceTriggerRequest): void {
    const { subscribers, parts } = this.core;
    const device = subscribers.indexOf(imsi);
    const ue = this.ues.ofDevice(device);
    const trigger = { server, reference };
    if (ue === undefined) this.report(trigger, TriggerOutcome.unknownDevice);
    else if (ue.connection?.step.state === "open") this.report(trigger, TriggerOutcome.delivered);
    else {
      const wanted = this.want(ue.device);
      wanted.trigger = trigger;
      if (wanted.t3413 === undefined) this.plan(wanted);
    }
    if (!lastOfBatch || device === undefined) return;
    for (const { hooks } of parts.all) hooks.onBatchEnd?.(device);
  }

  requestDetach(device: number, reattach: boolean): void {
    const ue = this.ues.ofDevice(device);
    if (ue === undefined) return;
    if (ue.connection !== undefined) return this.detach.begin(ue, reattach);
    this.want(device).detach = { reattach };
    this.page(device);
  }

  /** For a scheme, whose page need not have a trigger behind it. */
  pageForScheme(device: number): void {
    const ue = this.ues.ofDevice(device);
    if (ue !== undefined && ue.connection === undefined) this.want(device);
    if (this.wanted.has(device)) this.page(device);
  }

  private page(device: number): void {
    const ue = this.ues.ofDevice(device);
    if (ue === undefined || !this.ues.isReachable(ue)) return this.giveUp(device);
    const { subscribers, network, plmn, routes } = this.core;
    const message = {
      ueIdentityIndex: identityIndexOf(subscribers.imsiOf(device)),
      sTmsi: { mmeCode: ue.mmeCode, mTmsi: ue.mTmsi },
      tais: [{ plmn, tac: ue.tac }],
    };
    this.pages.add();
    for (const enb of this.enbs.reachableIn(ue.tac)) routes.send(enb, "s1Paging", message);
    this.awaitAnswer(device, network.paging.t3413Ms, true);
  }

  pageGroup(ueIdentityIndex: number, extension: Extension, only?: string): void {
    this.pages.add();
    const message = { ueIdentityIndex, extensions: [extension] };
    const enbs = only === undefined ? this.enbs.reachableIn() : [only];
    for (const enb of enbs)
      if (this.enbs.reaches(enb)) this.core.routes.send(enb, "s1Paging", message);
  }

  /** Does nothing for a device that has answered already. */
  awaitAnswer(device: number, withinMs: number, isNewPage = false): void {
    const wanted = this.wanted.get(device);
    if (wanted === undefined) return;
    if (isNewPage || wanted.planned) wanted.pages++;
    wanted.planned = false;
    wanted.t3413?.cancel();
    wanted.t3413 = this.core.env.clock.after(withinMs, this.onExpiry, wanted);
  }

  /** The device is connected, whether or not a page made it so. */
  onConnected(ue: UeContext): void {
    this.settle(ue.device, TriggerOutcome.delivered);
  }

  private plan(wanted: Wanted): void {
    const { env, parts } = this.core;
    wanted.t3413 = env.clock.after(PLANNING_MS_MAX, this.onExpiry, wanted);
    wanted.planned = true;
    const { device, pages } = wanted;
    if (!parts.all.some(({ hooks }) => hooks.planPaging?.(device, pages))) this.page(device);
  }

  private want(device: number): Wanted {
    const fresh = {
      device,
      trigger: undefined,
      detach: undefined,
      pages: 0,
      planned: false,
      t3413: undefined,
    };
    const wanted = this.wanted.get(device) ?? fresh;
    this.wanted.set(device, wanted);
    return wanted;
  }

  private readonly onExpiry = (wanted: Wanted): void => {
    if (wanted.pages > this.core.network.paging.retries) this.giveUp(wanted.device);
    else if (wanted.planned || wanted.trigger === undefined) this.page(wanted.device);
    else this.plan(wanted);
  };

  private giveUp(device: number): void {
    this.settle(device, TriggerOutcome.unreachable);
  }

  private settle(device: number, outcome: number): void {
    const wanted = this.wanted.get(device);
    if (wanted === undefined) return;
    this.wanted.delete(device);
    wanted.t3413?.cancel();
    if (wanted.trigger !== undefined) this.report(wanted.trigger, outcome);
    const ue = wanted.detach && this.ues.ofDevice(device);
    if (ue !== undefined) this.detach.begin(ue, wanted.detach?.reattach === true);
  }

  private report(trigger: NonNullable<Wanted["trigger"]>, outcome: number): void {
    const { server, reference } = trigger;
    this.core.routes.send(server, "deviceTriggerReport", { reference, outcome });
  }
}
