import type { Timer } from "../../kernel/clock.js";
import type { Node, NodeEnv } from "../../kernel/node.js";
import type { Random } from "../../kernel/random.js";
import { TriggerOutcome } from "../../protocol/messages/service.js";
import type { Wire } from "../../protocol/messages/wire.js";
import { Subscribers } from "../../protocol/subscribers.js";
import { feedArrivals } from "../common/arrival-feed.js";
import { IdTable } from "../common/id-table.js";
import { MmeLinks } from "../common/mme-links.js";
import { RequestLedger } from "../common/request-ledger.js";
import type { Failure } from "../common/request-tally.js";
import type { NodeSettings } from "../node-settings.js";
import type { Arrival, GroupSettings } from "../settings.js";
import { interleave } from "./interleave.js";
import { SchemeParts } from "../common/scheme-parts.js";
import type { PartHooks } from "../hooks/part.js";

const REFERENCES = 2 ** 28;
/** For a trigger whose report is lost. It outlasts any paging. */
const REPORT_GUARD_MS = 300_000;

interface Trigger {
  readonly reference: number;
  readonly ledger: RequestLedger;
  readonly offset: number;
  readonly dueMs: number;
  /** The MMEs that may yet deliver it. */
  readonly awaited: Set<string>;
  /** Whether an MME was lost before it answered. */
  lostAnMme?: boolean;
  timer?: Timer;
}

/** Asks the MMEs to wake devices. It does not know which one holds a device, so it asks all. */
export class AppServer extends MmeLinks implements Node {
  private readonly devices: Subscribers<GroupSettings>;
  private readonly parts: SchemeParts<PartHooks>;
  private readonly triggers: IdTable<Trigger>;
  private readonly ledgers = new Map<GroupSettings, RequestLedger>();
  /** The triggers of this instant, by source, each ready to be sent. */
  private readonly due = new Map<object, (() => void)[]>();
  private readonly ties: Random;

  constructor(settings: NodeSettings, env: NodeEnv, wire: Wire) {
    super(settings, env, wire);
    this.devices = new Subscribers(settings.network.groups);
    this.parts = new SchemeParts(settings, env, this.service, this.devices);
    this.triggers = new IdTable(1, REFERENCES, env.random.stream("references").next());
    this.ties = env.random.stream("ties");
    for (const group of settings.network.groups) {
      this.ledgers.set(group, new RequestLedger(group, env, settings.windows, () => true));
    }
  }

  start({ rejoining }: { readonly rejoining: boolean }): void {
    const { clock } = this.env;
    this.parts.start(({ scheme, options }, api) => scheme.appServer?.(api, options));
    for (const [group, ledger] of this.ledgers) {
      for (const source of this.settings.traffic.filter((each) => each.group === group.name)) {
        feedArrivals(clock, source.arrivals(), rejoining ? clock.nowMs : 0, (arrival) => {
          if (arrival.procedure === "trigger") this.take(source, group, ledger, arrival);
        });
      }
    }
  }

  isSettled(): boolean {
    return this.triggers.size === 0;
  }

  override peerDown(peer: string): void {
    super.peerDown(peer);
    for (const trigger of this.triggers.values()) {
      trigger.lostAnMme ||= trigger.awaited.has(peer);
      this.giveUpOn(peer, trigger);
    }
  }

  receive(peer: string, message: Uint8Array): void {
    const pdu = this.service.read(peer, message);
    if (pdu === undefined) return;
    if (pdu.kind === "schemeMessage") return this.parts.deliver(peer, pdu.body);
    if (pdu.kind !== "deviceTriggerReport") return this.messenger.discard("unexpected");
    const trigger = this.triggers.get(pdu.body.reference);
    if (trigger === undefined) return;
    if (pdu.body.outcome === TriggerOutcome.delivered) this.end(trigger);
    else this.giveUpOn(peer, trigger);
  }

  private take(
    source: object,
    group: GroupSettings,
    ledger: RequestLedger,
    arrival: Arrival,
  ): void {
    const offset = ledger.freeDeviceFor(arrival);
    const reference = this.triggers.nextFree();
    if (offset === undefined || reference === undefined) return ledger.skip(arrival.dueMs);
    const { dueMs, lastOfBatch } = arrival;
    const trigger: Trigger = { reference, ledger, offset, dueMs, awaited: new Set(this.mmesUp) };
    trigger.lostAnMme = !this.isReady();
    ledger.open(offset, dueMs);
    if (trigger.awaited.size === 0) return this.end(trigger, "core");
    this.triggers.set(reference, trigger);
    const failure = group.deadlineMs <= REPORT_GUARD_MS ? "deadline" : "timeout";
    const limitMs = Math.min(group.deadlineMs, REPORT_GUARD_MS);
    trigger.timer = this.env.clock.at(dueMs + limitMs, () => this.end(trigger, failure));
    const imsi = this.devices.imsiOf(this.devices.firstIndexOf(group) + offset);
    if (this.due.size === 0) this.env.clock.byLot(0, this.sendDue, undefined);
    const sends = this.due.get(source) ?? [];
    this.due.set(source, sends);
    sends.push(() => {
      for (const mme of trigger.awaited) {
        this.service.send(mme, "deviceTriggerRequest", { reference, imsi, lastOfBatch });
      }
    });
  }

  /** No group's triggers come first for its place in the scenario. */
  private readonly sendDue = (): void => {
    for (const send of interleave([...this.due.values()], this.ties)) send();
    this.due.clear();
  };

  private giveUpOn(mme: string, trigger: Trigger): void {
    if (!trigger.awaited.delete(mme) || trigger.awaited.size > 0) return;
    this.end(trigger, trigger.lostAnMme ? "core" : "unreachable");
  }

  private end({ reference, ledger, offset, dueMs, timer }: Trigger, failure?: Failure): void {
    timer?.cancel();
    this.triggers.delete(reference);
    if (failure === undefined) ledger.succeed(offset, dueMs);
    else ledger.fail(offset, dueMs, failure);
  }
}
