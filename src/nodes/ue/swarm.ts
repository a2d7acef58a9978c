import type { Chore, ChoreProgress, Node, NodeEnv } from "../../kernel/node.js";
import { plmnIdOf } from "../../protocol/identities.js";
import { type RadioMessage, ReleaseReason } from "../../protocol/messages/radio.js";
import type { Wire } from "../../protocol/messages/wire.js";
import { Subscribers } from "../../protocol/subscribers.js";
import { isInForce } from "../../protocol/system-information.js";
import { Channel, Messenger } from "../common/messenger.js";
import { Repeater, STALE_AFTER_MS } from "../common/repeater.js";
import type { Failure } from "../common/request-tally.js";
import { SchemeParts } from "../common/scheme-parts.js";
import type { SwarmHooks } from "../hooks/swarm.js";
import type { NodeSettings } from "../node-settings.js";
import { Broadcasts } from "./broadcasts.js";
import type { Cell } from "./cell.js";
import type { SwarmCore } from "./core.js";
import type { Attempt, Errand } from "./device.js";
import { Emm } from "./emm.js";
import { Mobility } from "./mobility.js";
import { Outcomes } from "./outcomes.js";
import { Planner } from "./planner.js";
import { Population } from "./population.js";
import { Radio } from "./radio.js";
import { makeRounds } from "./rounds.js";
import { swarmApi } from "./scheme-api.js";
import { Traffic } from "./traffic.js";
import { hasExternalMme, type UeProcedure } from "../settings.js";
import { Chores } from "./chores.js";
import { Errands } from "./errands.js";
import { ProcedureMeter } from "./procedure-meter.js";
import { stopWatchdog } from "./watchdog.js";

/** By the number of a release's reason. */
const FAILURE_BY_RELEASE: readonly Failure[] = ["radio", "core", "rejected"];

/** The devices of some cells. This file joins the pieces and hands each message to one of them. */
export class Swarm implements Node {
  private readonly core: SwarmCore;
  private readonly population: Population;
  private readonly radio: Radio;
  private readonly planner: Planner;
  private readonly outcomes: Outcomes;
  private readonly emm: Emm;
  private readonly mobility: Mobility;
  private readonly broadcasts: Broadcasts;
  private readonly errands: Errands;
  private readonly chores: Chores;
  private readonly links = new Map<string, { readonly cell: Cell; readonly search: Repeater }>();

  constructor(
    private readonly settings: NodeSettings,
    env: NodeEnv,
    wire: Wire,
  ) {
    const { name, network, traceImsi, windows } = settings;
    const subscribers = new Subscribers(network.groups);
    const messenger = new Messenger(env);
    const air = new Channel(messenger, wire.radio);
    const parts = new SchemeParts<SwarmHooks>(settings, env, air, subscribers);
    const traced = subscribers.indexOf(traceImsi ?? "");
    const plmn = plmnIdOf(network.plmn);
    const shared = { name, env, network, subscribers, plmn, wire, air, messenger, parts, traced };
    const core = { ...shared, windows, meter: new ProcedureMeter(env, network), restartedAtMs: 0 };
    const population = new Population(core, (ue) => this.planner.onT3412(ue));
    const radio = new Radio(core, population, {
      onFailure: (attempt, failure) => this.outcomes.fail(attempt, failure),
      onClosed: (ue) => this.planner.onClosed(ue, this.errands),
    });
    this.core = core;
    this.population = population;
    this.radio = radio;
    this.planner = new Planner(core, population, radio);
    this.outcomes = new Outcomes(core, population, this.planner);
    this.emm = new Emm(core, population, radio, this.planner, this.outcomes);
    this.mobility = new Mobility(core, population, radio, this.planner);
    this.broadcasts = new Broadcasts(core, population, radio, this.planner);
    this.errands = new Errands(core, population, radio, this.planner);
    this.chores = new Chores(core, population, this.planner, this.errands);
    for (const cell of population.cells.values()) {
      const { enb } = cell.settings;
      const listen = (): void => air.send(enb, "systemInformationRequest", {});
      this.links.set(enb, { cell, search: new Repeater(env.clock, listen) });
    }
  }

  start({ rejoining }: { readonly rejoining: boolean }): void {
    const { core, population, radio, planner } = this;
    if (rejoining) core.restartedAtMs = core.env.clock.nowMs;
    else if (!hasExternalMme(core.network)) {
      population.provision();
      this.scheduleFirstUpdates();
    }
    core.parts.start(({ scheme, options }, api) =>
      scheme.swarm?.(swarmApi(api, population, radio, planner), options),
    );
    for (const cell of population.cells.values()) this.broadcasts.tellSchemes(cell, []);
    const fromMs = rejoining ? core.env.clock.nowMs : 0;
    new Traffic(core, population, planner).start(this.settings.traffic, fromMs);
    this.mobility.start();
  }

  isReady(): boolean {
    return [...this.population.cells.values()].every((cell) => cell.isUsable);
  }

  isSettled(): boolean {
    for (const { ledger } of this.population.groups.values()) if (ledger.pending > 0) return false;
    return true;
  }

  chore(chore: Chore): ChoreProgress {
    return this.chores.pursue(chore);
  }

  /** Takes one of this swarm's devices through one procedure, outside all figures. */
  sendOnErrand(device: number, procedure: UeProcedure, onEnd: (errand: Errand) => void): void {
    const ue = this.population.device(device);
    if (ue === undefined) throw new RangeError(`${this.core.name} has no device ${device}`);
    this.errands.send(ue, procedure, onEnd);
  }

  peerUp(peer: string): void {
    this.links.get(peer)?.search.announce({ holds: true });
  }

  peerDown(peer: string): void {
    const link = this.links.get(peer);
    link?.search.stop();
    if (link !== undefined) this.broadcasts.onSilence(link.cell);
  }

  receive(peer: string, message: Uint8Array): void {
    const { air, messenger, parts } = this.core;
    const pdu = air.read(peer, message);
    if (pdu === undefined) return;
    const link = this.links.get(peer);
    if (link === undefined) return messenger.discard("unexpected");
    const { cell } = link;
    switch (pdu.kind) {
      case "systemInformation":
        if (isInForce(pdu.body)) link.search.postpone(STALE_AFTER_MS);
        else link.search.stop();
        return this.broadcasts.onInformation(cell, pdu.body);
      case "rrcPaging":
        return this.broadcasts.onPaging(cell, pdu.body);
      case "randomAccessResponse":
        return this.radio.randomAccessIn(cell)?.onResponse(pdu.body);
      case "schemeMessage":
        return parts.deliver(peer, pdu.body);
      default: {
        if (!("rnti" in pdu.body)) return messenger.discard("unexpected");
        const attempt = this.radio.named(cell, pdu.body.rnti);
        return attempt && this.onConnection(attempt, pdu);
      }
    }
  }

  private onConnection(attempt: Attempt, { kind, body }: RadioMessage): void {
    const nas = "nas" in body ? body.nas : undefined;
    if (nas === undefined) this.radio.noteReceived(attempt.ue, kind);
    else this.emm.onNas(attempt, kind, nas);
    switch (kind) {
      case "dlInformationTransfer":
        return;
      case "rrcConnectionSetup":
        if (!this.radio.onSetup(attempt)) return;
        attempt.mme = body.mme ?? 0;
        return this.emm.onConnected(attempt);
      case "rrcConnectionReconfiguration":
        return this.emm.onBearers(attempt);
      case "rrcConnectionRelease":
        if (body.reason === ReleaseReason.overload) {
          this.core.meter.reject(attempt, "overload");
          stopWatchdog(attempt.ue);
        }
        if (this.outcomes.rrcRelease(attempt, body)) return this.radio.close(attempt);
        return this.radio.onRelease(attempt, FAILURE_BY_RELEASE[body.reason] ?? "radio");
      case "rrcConnectionReject":
        if (attempt.state !== "connecting") return;
        stopWatchdog(attempt.ue);
        this.outcomes.rrcReject(attempt, body);
        return this.radio.close(attempt);
      case "rrcHandoverCommand":
        return this.mobility.onHandoverCommand(attempt, body);
      default:
        return this.core.messenger.discard("unexpected");
    }
  }

  /** Those that start idle are taken to have been so for any time up to T3412, evenly spread. */
  private scheduleFirstUpdates(): void {
    const t3412Ms = this.population.firstT3412Ms;
    for (const { settings, firstIndex, ledger } of this.population.groups.values()) {
      if (settings.start !== "idle" || t3412Ms === Infinity || ledger.owned === 0) continue;
      const round = { devices: settings.count, firstMs: 0, roundMs: t3412Ms, rounds: 1 };
      makeRounds(this.core.env.clock, round, (offset) => {
        const ue = this.population.device(firstIndex + offset);
        const silent = ue?.registered && ue.mTmsi === ue.index && ue.uplinkCount === 0;
        if (silent) this.planner.onT3412(ue);
      });
    }
  }
}
