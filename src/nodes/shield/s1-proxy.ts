import type { NodeEnv } from "../../kernel/node.js";
import { isUnreadable } from "../../protocol/messages/codec.js";
import type { InitialUeMessage, S1Bodies } from "../../protocol/messages/s1.js";
import type { Wire } from "../../protocol/messages/wire.js";
import { Subscribers } from "../../protocol/subscribers.js";
import { AdmissionControl } from "../admission/admission-control.js";
import { OverloadAnnouncer } from "../admission/overload-announcer.js";
import { Messenger, type Sender } from "../common/messenger.js";
import { OutsideView } from "../common/outside-view.js";
import { SchemeParts } from "../common/scheme-parts.js";
import type { MmeHooks } from "../hooks/mme.js";
import { shieldMetrics } from "../metrics.js";
import type { NodeSettings } from "../node-settings.js";
import type { GroupSettings, MmeSite } from "../settings.js";
import { Association, type ShieldLinks } from "./association.js";
import { HoldLog } from "./hold-log.js";
import { Refusals } from "./refusals.js";
import { type HeldRequest, isWanted, requestOf } from "./request.js";
import { shieldApi } from "./scheme-api.js";
import { Throttle } from "./throttle.js";
import { idsOf, Watcher } from "./watcher.js";

/** What an eNodeB may send before the MME's side is up, and how long that may take. */
const EARLY = { messagesMax: 2_048, msMax: 10_000 };

/** An S1 proxy. It passes bytes through as they are, and holds back only Initial UE Messages. */
export class S1Proxy {
  private readonly associations = new Map<string, Association>();
  private readonly messenger: Messenger;
  private readonly devices: Subscribers<GroupSettings>;
  private readonly parts: SchemeParts<MmeHooks>;
  private readonly overload: OverloadAnnouncer;
  private readonly refusals: Refusals;
  private readonly throttle: Throttle;
  private readonly admission: AdmissionControl<HeldRequest>;
  private readonly holdLog: HoldLog;
  private readonly watcher: Watcher;

  constructor(
    settings: NodeSettings,
    private readonly mme: MmeSite,
    private readonly env: NodeEnv,
    private readonly wire: Wire,
    private readonly links: ShieldLinks,
  ) {
    const { clock, instruments } = env;
    const s1: Sender<S1Bodies> = {
      send: (enb, kind, body) => links.toEnb(enb, wire.s1.encode(kind, body)),
    };
    this.messenger = new Messenger(env);
    this.devices = new Subscribers(settings.network.groups);
    this.parts = new SchemeParts(settings, env, s1, this.devices);
    this.refusals = new Refusals(clock, wire, s1);
    this.overload = new OverloadAnnouncer(clock, settings.reliablePeers, (enb, start) => {
      const mmeOverload = this.associations.get(enb)?.mmeOverload;
      if (start !== undefined) s1.send(enb, "overloadStart", start);
      else if (mmeOverload !== undefined) links.toEnb(enb, mmeOverload);
      else s1.send(enb, "overloadStop", {});
      this.holdLog.wake();
    });
    this.throttle = new Throttle(env, () => {
      if (queue.length > 0) this.holdLog.wake();
      for (const { hooks } of this.parts.all) hooks.onQueueChange?.();
    });
    const { queue } = this.throttle;
    this.watcher = new Watcher(this.throttle, wire);
    this.holdLog = new HoldLog(env, () => ({
      isHolding: queue.length > 0,
      isPushingBack: this.overload.isInForce,
      figures: this.throttle.figures,
    }));
    const { costs } = settings.network.mme;
    this.admission = new AdmissionControl<HeldRequest>(
      {
        node: settings.name,
        clock,
        instruments,
        metrics: shieldMetrics,
        parts: this.parts,
        costs,
        queue,
      },
      {
        serve: (request) => this.take(request)?.forward(request),
        refuse: (request, refusal) => this.take(request)?.refusals.reject(request, refusal),
        release: (request) => this.take(request)?.refusals.release(request),
        drop: (request) => void this.take(request),
      },
    );
    instruments.gauge(shieldMetrics.enbs, () => this.overload.enbs.length);
    instruments.gauge(shieldMetrics.overloaded, () => Number(this.overload.isInForce));
  }

  get isSettled(): boolean {
    return this.throttle.queue.length === 0;
  }

  start(): void {
    const { throttle, overload, admission, mme } = this;
    throttle.rebase();
    if (mme.address !== undefined) throttle.flows.view = new OutsideView(this.env, mme.name);
    const pieces = { mme: mme.name, queue: throttle.view, overload, admission };
    this.parts.start(({ scheme, options }, api) => scheme.mme?.(shieldApi(pieces, api), options));
  }

  onEnbUp(enb: string): void {
    const association = new Association(enb);
    this.associations.set(enb, association);
    association.earlyGuard = this.env.clock.after(EARLY.msMax, () => this.end(enb));
    this.links.dial(enb);
  }

  onMmeUp(enb: string): void {
    const association = this.associations.get(enb);
    const early = association?.early;
    if (association === undefined || early === undefined) return;
    association.earlyGuard?.cancel();
    association.early = undefined;
    for (const pdu of early) this.fromEnb(enb, pdu);
  }

  /** Either side has ended, and so the other does. */
  end(enb: string): void {
    const association = this.associations.get(enb);
    if (association === undefined) return;
    association.earlyGuard?.cancel();
    this.associations.delete(enb);
    this.overload.remove(enb);
    this.watcher.forgetAll(association);
    this.links.hangUp(enb);
  }

  fromEnb(enb: string, pdu: Uint8Array): void {
    const association = this.associations.get(enb);
    if (association === undefined) return this.messenger.discard("unexpected");
    if (association.early !== undefined) {
      if (association.early.length >= EARLY.messagesMax) this.messenger.discard("overflow");
      else association.early.push(pdu);
      return;
    }
    const message = this.wire.s1.decode(pdu);
    if (message.kind === "schemeMessage") return this.parts.deliver(enb, message.body);
    if (message.kind === "initialUeMessage") return this.admit(association, message.body, pdu);
    if (!isUnreadable(message) && this.refusals.owns(association, idsOf(message))) return;
    // Each side's message goes first, ahead of whatever the shield sends because of it.
    this.links.toMme(enb, pdu);
    if (message.kind === "s1SetupRequest") this.overload.remove(enb);
    if (!isUnreadable(message)) this.watcher.uplink(association, message);
  }

  fromMme(enb: string, pdu: Uint8Array): void {
    const association = this.associations.get(enb);
    if (association === undefined) return this.messenger.discard("unexpected");
    const message = this.wire.s1.decode(pdu);
    this.links.toEnb(enb, pdu);
    if (isUnreadable(message)) return;
    const { mmeUeId } = idsOf(message);
    if (mmeUeId !== undefined) this.refusals.noteMmeId(mmeUeId);
    if (message.kind === "s1SetupResponse") this.onSetUp(association);
    else if (message.kind === "overloadStart") association.mmeOverload = pdu;
    else if (message.kind === "overloadStop") this.onOverloadStop(association);
    else this.watcher.downlink(association, message);
  }

  private onSetUp(association: Association): void {
    association.mmeOverload = undefined;
    this.overload.add(association.enb);
    this.env.log.info("S1 is set up", { enb: association.enb });
    for (const { hooks } of this.parts.all) hooks.onEnbUp?.(association.enb);
  }

  /** The MME's Stop must not end the shield's own Start. */
  private onOverloadStop(association: Association): void {
    association.mmeOverload = undefined;
    const start = this.overload.startAt(association.enb);
    if (start) this.links.toEnb(association.enb, this.wire.s1.encode("overloadStart", start));
  }

  private admit(association: Association, initial: InitialUeMessage, pdu: Uint8Array): void {
    const { queue } = this.throttle;
    const request = requestOf(association, initial, pdu, {
      uplinkNas: this.wire.uplinkNas,
      nowMs: this.env.clock.nowMs,
      deviceOf: (imsi) => this.devices.indexOf(imsi),
    });
    association.held.set(request.enbUeId, request);
    queue.asking = request.class;
    this.admission.arrive(request);
    queue.asking = undefined;
  }

  /** Ends the holding of a request. Gives nothing if its eNodeB has given it up meanwhile. */
  private take(request: HeldRequest): this | undefined {
    if (!isWanted(request)) return undefined;
    request.association.held.delete(request.enbUeId);
    return this;
  }

  private forward(request: HeldRequest): void {
    this.links.toMme(request.enb, request.pdu);
    this.throttle.begin(request);
  }
}
