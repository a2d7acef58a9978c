import {
  ReleaseReason,
  type CellChange,
  type OnConnection,
} from "../../protocol/messages/radio.js";
import type {
  HandoverContainer,
  PathSwitchAcknowledge,
  S1Bodies,
} from "../../protocol/messages/s1.js";
import type { X2Bodies } from "../../protocol/messages/x2.js";
import { cellNumbered } from "../common/provisioning.js";
import type { Connection, Connections } from "./connections.js";
import type { EnbCore } from "./core.js";
import { addErab, erabIdsOf } from "./erabs.js";
import type { MmePool } from "./mme-pool.js";
import type { UeSignalling } from "./ue-signalling.js";

/** Both sides of a handover: over X2 where that link is up, and through the MME otherwise. */
export class Handover {
  private readonly x2Peers = new Set<string>();

  constructor(
    private readonly core: EnbCore,
    private readonly pool: MmePool,
    private readonly connections: Connections,
    private readonly signalling: UeSignalling,
  ) {}

  setX2(enb: string, up: boolean): void {
    if (up) this.x2Peers.add(enb);
    else this.x2Peers.delete(enb);
  }

  onMeasurementReport({ rnti, targetCell }: CellChange): void {
    const connection = this.connections.withRnti(rnti);
    const target = cellNumbered(this.core.network, targetCell);
    if (connection?.state !== "open" || connection.mmeUeId === undefined || target === undefined) {
      return this.core.messenger.discard("unexpected");
    }
    const { enbUeId, mmeUeId, mme, traced } = connection;
    const container = { rnti, traced, erabIds: erabIdsOf(connection) };
    if (this.x2Peers.has(target.enb)) {
      const request = { sourceEnbUeId: enbUeId, mmeUeId, mmeName: mme, container };
      this.core.x2.send(target.enb, "x2HandoverRequest", request);
    } else if (this.core.s1HandoverWorks) {
      const required = { enbUeId, mmeUeId, targetCell, container };
      this.connections.toMme(connection, "handoverRequired", required);
    }
  }

  onX2Request(enb: string, request: X2Bodies["x2HandoverRequest"]): void {
    const { sourceEnbUeId } = request;
    const connection = this.expect(request.mmeName, request.mmeUeId, request.container);
    if (connection === undefined) return;
    connection.source = { enb, enbUeId: sourceEnbUeId };
    const acknowledge = { sourceEnbUeId, targetCell: this.core.cell.id };
    this.core.x2.send(enb, "x2HandoverRequestAcknowledge", acknowledge);
  }

  onS1Request(mme: string, { mmeUeId, container }: S1Bodies["handoverRequest"]): void {
    const connection = this.expect(mme, mmeUeId, container);
    if (connection === undefined) return;
    const acknowledge = { enbUeId: connection.enbUeId, mmeUeId };
    this.connections.toMme(connection, "handoverRequestAcknowledge", acknowledge);
  }

  onX2Acknowledge({ sourceEnbUeId, targetCell }: X2Bodies["x2HandoverRequestAcknowledge"]): void {
    this.command(this.connections.withId(sourceEnbUeId), targetCell);
  }

  onS1Command(mme: string, message: S1Bodies["handoverCommand"]): void {
    this.command(this.signalling.require(mme, message, "handoverCommand"), message.targetCell);
  }

  onUeArrived({ rnti }: OnConnection): void {
    const connection = this.connections.withRnti(rnti);
    if (connection?.state !== "arriving" || connection.mmeUeId === undefined) {
      return this.core.messenger.discard("unexpected");
    }
    this.connections.enter(connection, "open");
    const { enbUeId, mmeUeId, source } = connection;
    const { location, cell } = this.core;
    if (source === undefined) {
      return this.connections.toMme(connection, "handoverNotify", {
        enbUeId,
        mmeUeId,
        tac: cell.tac,
      });
    }
    const erabs = erabIdsOf(connection).map((erabId) => addErab(connection, erabId, cell.id));
    if (erabs.length === 0) return this.connections.release(connection, ReleaseReason.enb);
    this.connections.toMme(connection, "pathSwitchRequest", {
      enbUeId,
      mmeUeId,
      ...location,
      erabs,
    });
  }

  onPathSwitched(mme: string, message: PathSwitchAcknowledge): void {
    const connection = this.signalling.require(mme, message, "pathSwitchRequestAcknowledge");
    if (connection?.source === undefined) return;
    const { source, rnti } = connection;
    connection.source = undefined;
    this.connections.bind(connection, mme, message.newMmeUeId ?? message.mmeUeId);
    const release = { sourceEnbUeId: source.enbUeId, rnti };
    this.core.x2.send(source.enb, "x2UeContextRelease", release);
  }

  onX2Release({ sourceEnbUeId, rnti }: X2Bodies["x2UeContextRelease"]): void {
    const connection = this.connections.withId(sourceEnbUeId);
    if (connection?.state !== "leaving" || connection.rnti !== rnti) return;
    this.connections.release(connection, ReleaseReason.enb);
  }

  /** Without an answer, the UE gives its connection up and reselects. */
  private expect(
    mme: string,
    mmeUeId: number,
    container: HandoverContainer,
  ): Connection | undefined {
    if (!this.pool.isUp(mme)) return undefined;
    const { rnti, traced = false, erabIds = [] } = container;
    const known = this.connections.withRnti(rnti);
    if (known !== undefined && known.state !== "leaving") return undefined;
    const connection = this.connections.add(rnti, mme, traced, "arriving");
    if (connection === undefined) return undefined;
    this.connections.bind(connection, mme, mmeUeId);
    for (const erabId of erabIds) addErab(connection, erabId, this.core.cell.id);
    return connection;
  }

  private command(connection: Connection | undefined, targetCell: number): void {
    if (connection?.state !== "open") return;
    this.connections.enter(connection, "leaving");
    this.connections.toUe("rrcHandoverCommand", { rnti: connection.rnti, targetCell });
  }
}
