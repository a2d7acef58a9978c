import type { Node, NodeEnv, Obstacle } from "../../kernel/node.js";
import { cellIdentityOf, plmnIdOf } from "../../protocol/identities.js";
import type { Message } from "../../protocol/messages/codec.js";
import type { RadioMessage } from "../../protocol/messages/radio.js";
import { S1Cause, type S1Message } from "../../protocol/messages/s1.js";
import type { Wire } from "../../protocol/messages/wire.js";
import type { X2Bodies } from "../../protocol/messages/x2.js";
import { Subscribers } from "../../protocol/subscribers.js";
import { Channel, Messenger } from "../common/messenger.js";
import { SchemeParts } from "../common/scheme-parts.js";
import type { EnbApi, EnbHooks } from "../hooks/enb.js";
import type { PartApi } from "../hooks/part.js";
import type { NodeSettings } from "../node-settings.js";
import { Connections } from "./connections.js";
import type { EnbCore } from "./core.js";
import { ErrorIndications } from "./errors.js";
import { Handover } from "./handover.js";
import { MmePool } from "./mme-pool.js";
import { Paging } from "./paging.js";
import { RandomAccess } from "./random-access.js";
import { Rrc } from "./rrc.js";
import { SystemInformation } from "./system-information.js";
import { UeSignalling } from "./ue-signalling.js";
import { Waits } from "./waits.js";

/** An eNodeB with one cell. This file joins its pieces and hands each message to one of them. */
export class Enb implements Node {
  private readonly core: EnbCore;
  private readonly pool: MmePool;
  private readonly connections: Connections;
  private readonly information: SystemInformation;
  private readonly randomAccess: RandomAccess;
  private readonly paging: Paging;
  private readonly rrc: Rrc;
  private readonly signalling: UeSignalling;
  private readonly handover: Handover;
  private readonly errors: ErrorIndications;

  constructor(settings: NodeSettings, env: NodeEnv, wire: Wire) {
    const { network, name } = settings;
    const cell = network.cells.find(({ enb }) => enb === name);
    if (cell === undefined) throw new RangeError(`${name} has no cell`);
    const messenger = new Messenger(env);
    const devices = new Subscribers(network.groups);
    const radio = new Channel(messenger, wire.radio);
    const s1 = new Channel(messenger, wire.s1);
    const x2 = new Channel(messenger, wire.x2);
    const parts = new SchemeParts<EnbHooks>(settings, env, s1, devices);
    const location = {
      plmn: plmnIdOf(network.plmn),
      tac: cell.tac,
      cellIdentity: cellIdentityOf(cell.id),
    };
    const labels = { cell: String(cell.id) };
    const links = { messenger, radio, s1, x2, s1HandoverWorks: wire.hasS1Handover };
    const core = { env, network, cell, location, labels, parts, ...links };
    this.core = core;
    this.connections = new Connections(core);
    this.information = new SystemInformation(core);
    this.pool = new MmePool(core, settings.reliablePeers, (lost) => {
      this.information.setServing(this.pool.names.length > 0);
      if (lost !== undefined) this.connections.releaseAll(lost);
    });
    this.randomAccess = new RandomAccess(core);
    this.paging = new Paging(core);
    const waits = new Waits(core);
    this.rrc = new Rrc(core, this.pool, this.connections, waits);
    this.signalling = new UeSignalling(core, this.connections, waits);
    this.handover = new Handover(core, this.pool, this.connections, this.signalling);
    this.errors = new ErrorIndications(core, this.pool, this.signalling);
  }

  start(): void {
    this.core.parts.start(({ scheme, options }, api) =>
      scheme.enb?.(this.schemeApi(api, scheme.name), options),
    );
  }

  isReady(): boolean {
    return this.pool.names.length === this.core.cell.mmes.length;
  }

  obstacle(): Obstacle | undefined {
    return this.pool.obstacle;
  }

  isSettled(): boolean {
    return true;
  }

  peerUp(peer: string): void {
    if (peer === this.core.cell.swarm) this.information.send();
    else if (this.pool.has(peer)) this.pool.setUp(peer);
    else this.handover.setX2(peer, true);
  }

  peerDown(peer: string): void {
    if (this.pool.has(peer)) return this.pool.lose(peer);
    if (peer !== this.core.cell.swarm) return this.handover.setX2(peer, false);
    this.connections.releaseAll();
    for (const mme of this.pool.names) {
      this.core.s1.send(mme, "reset", { cause: S1Cause.radioConnectionLost });
    }
  }

  receive(peer: string, bytes: Uint8Array): void {
    const { cell, radio, s1, x2 } = this.core;
    if (peer === cell.swarm) {
      const message = radio.read(peer, bytes);
      if (message !== undefined) this.fromRadio(message);
    } else if (this.pool.has(peer)) {
      const message = s1.read(peer, bytes);
      if (message !== undefined) this.fromMme(peer, message);
    } else {
      const message = x2.read(peer, bytes);
      if (message !== undefined) this.fromNeighbour(peer, message);
    }
  }

  private fromRadio({ kind, body }: RadioMessage): void {
    switch (kind) {
      case "randomAccessPreambles":
        return this.randomAccess.onPreambles(body);
      case "rrcConnectionRequest":
        return this.rrc.onConnectionRequest(body);
      case "rrcConnectionSetupComplete":
        return this.rrc.onSetupComplete(body);
      case "ulInformationTransfer":
        return this.rrc.onUplink(body);
      case "connectionEnded":
        return this.rrc.onConnectionEnded(body);
      case "measurementReport":
        return this.handover.onMeasurementReport(body);
      case "rrcHandoverComplete":
        return this.handover.onUeArrived(body);
      case "systemInformationRequest":
        return this.information.send();
      case "schemeMessage":
        return this.core.parts.deliver(this.core.cell.swarm, body);
      default:
        return this.core.messenger.discard("unexpected");
    }
  }

  private fromMme(mme: string, { kind, body }: S1Message): void {
    switch (kind) {
      case "downlinkNasTransport":
        return this.signalling.onDownlinkNas(mme, body);
      case "initialContextSetupRequest":
        return this.signalling.onContextSetup(mme, body);
      case "ueContextReleaseCommand":
        return this.signalling.onReleaseCommand(mme, body);
      case "erabSetupRequest":
        return this.signalling.onErabSetup(mme, body);
      case "erabModifyRequest":
        return this.signalling.onErabModify(mme, body);
      case "erabReleaseCommand":
        return this.signalling.onErabRelease(mme, body);
      case "ueContextModificationRequest":
        return this.signalling.onContextModification(mme, body);
      case "schemeMessage":
        return this.core.parts.deliver(mme, body);
      case "s1Paging":
        return this.paging.onPaging(mme, body);
      case "overloadStart":
        return this.pool.onOverloadStart(mme, body);
      case "overloadStop":
        return this.pool.onOverloadStop(mme, body);
      case "s1SetupResponse":
        return this.pool.onSetupResponse(mme, body);
      case "s1SetupFailure":
        return this.pool.onSetupFailure(mme, body);
      case "mmeConfigurationUpdate":
        return this.pool.onConfigurationUpdate(mme, body);
      case "reset":
        return this.signalling.onReset(mme, body);
      case "errorIndication":
        return this.errors.receive(mme, body);
      case "handoverRequest":
        return this.handover.onS1Request(mme, body);
      case "handoverCommand":
        return this.handover.onS1Command(mme, body);
      case "pathSwitchRequestAcknowledge":
        return this.handover.onPathSwitched(mme, body);
      case "pathSwitchRequestFailure":
        return this.signalling.releaseNamed(mme, body, kind);
      case "handoverPreparationFailure":
      case "resetAcknowledge":
        return;
      default:
        return this.core.messenger.discard("unexpected");
    }
  }

  private fromNeighbour(enb: string, { kind, body }: Message<X2Bodies>): void {
    switch (kind) {
      case "x2HandoverRequest":
        return this.handover.onX2Request(enb, body);
      case "x2HandoverRequestAcknowledge":
        return this.handover.onX2Acknowledge(body);
      case "x2UeContextRelease":
        return this.handover.onX2Release(body);
      case "schemeMessage":
        return this.core.parts.deliver(enb, body);
    }
  }

  private schemeApi(api: PartApi, scheme: string): EnbApi {
    const { information, pool } = this;
    return {
      ...api,
      cell: this.core.cell,
      get mmes() {
        return pool.names;
      },
      setBarring: (barring) => information.setBarring(barring),
      setExtendedBarring: (barring) => information.setExtendedBarring(barring),
      setFineBarring: (barring) => information.setFineBarring(barring),
      broadcast: (payload) => information.setExtension(scheme, payload),
    };
  }
}
