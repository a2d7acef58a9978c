import { pb } from "../../protocol/codec.js";
import { cellNumbered } from "../common/provisioning.js";
import type { Connection, Connections } from "./connections.js";
import type { EnbCore } from "./core.js";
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

  onMeasurementReport({ rnti, targetCell }: pb.MeasurementReport): void {
    const connection = this.connections.withRnti(rnti);
    const target = cellNumbered(this.core.network, targetCell);
    if (connection?.state !== "open" || connection.mmeUeId === 0 || target === undefined) {
      return this.core.messenger.discard("unexpected");
    }
    const { enbUeId, mmeUeId, mme, traced } = connection;
    const container = { rnti, traced };
    if (this.x2Peers.has(target.enb)) {
      const request = { sourceEnbUeId: enbUeId, mmeUeId, mmeName: mme, container };
      this.core.messenger.send(target.enb, "x2HandoverRequest", request);
    } else {
      const required = { enbUeId, mmeUeId, targetCell, container };
      this.connections.toMme(connection, "handoverRequired", required);
    }
  }

  onX2Request(enb: string, request: pb.X2HandoverRequest): void {
    const { sourceEnbUeId } = request;
    const connection = this.expect(request.mmeName, request.mmeUeId, request.container);
    if (connection === undefined) return;
    connection.source = { enb, enbUeId: sourceEnbUeId };
    const acknowledge = { sourceEnbUeId, targetCell: this.core.cell.id };
    this.core.messenger.send(enb, "x2HandoverRequestAcknowledge", acknowledge);
  }

  onS1Request(mme: string, { mmeUeId, container }: pb.HandoverRequest): void {
    const connection = this.expect(mme, mmeUeId, container);
    if (connection === undefined) return;
    const acknowledge = { enbUeId: connection.enbUeId, mmeUeId };
    this.connections.toMme(connection, "handoverRequestAcknowledge", acknowledge);
  }

  onX2Acknowledge({ sourceEnbUeId, targetCell }: pb.X2HandoverRequestAcknowledge): void {
    this.command(this.connections.withId(sourceEnbUeId), targetCell);
  }

  onS1Command(mme: string, message: pb.HandoverCommand): void {
    this.command(this.signalling.require(mme, message, "handoverCommand"), message.targetCell);
  }

  onUeArrived({ rnti }: pb.RrcHandoverComplete): void {
    const connection = this.connections.withRnti(rnti);
    if (connection?.state !== "arriving") return this.core.messenger.discard("unexpected");
    this.connections.enter(connection, "open");
    const { enbUeId, mmeUeId, source } = connection;
    const kind = source === undefined ? "handoverNotify" : "pathSwitchRequest";
    this.connections.toMme(connection, kind, { enbUeId, mmeUeId, tac: this.core.cell.tac });
  }

  onPathSwitched(mme: string, message: pb.PathSwitchRequestAcknowledge): void {
    const connection = this.signalling.require(mme, message, "pathSwitchRequestAcknowledge");
    if (connection?.source === undefined) return;
    const { source, rnti } = connection;
    connection.source = undefined;
    const release = { sourceEnbUeId: source.enbUeId, rnti };
    this.core.messenger.send(source.enb, "x2UeContextRelease", release);
  }

  onX2Release({ sourceEnbUeId, rnti }: pb.X2UeContextRelease): void {
    const connection = this.connections.withId(sourceEnbUeId);
    if (connection?.state !== "leaving" || connection.rnti !== rnti) return;
    this.connections.release(connection, pb.ReleaseReason.RELEASED_BY_ENB);
  }

  /** Without an answer, the UE gives its connection up and reselects. */
  private expect(
    mme: string,
    mmeUeId: number,
    container: pb.HandoverContainer.$Properties | null,
  ): Connection | undefined {
    if (container === null || !this.pool.isUp(mme)) return undefined;
    const { rnti = 0, traced = false } = container;
    const known = this.connections.withRnti(rnti);
    if (known !== undefined && known.state !== "leaving") return undefined;
    const connection = this.connections.add(rnti, mme, traced, "arriving");
    if (connection !== undefined) connection.mmeUeId = mmeUeId;
    return connection;
  }

  private command(connection: Connection | undefined, targetCell: number): void {
    if (connection?.state !== "open") return;
    this.connections.enter(connection, "leaving");
    this.connections.toUe("rrcHandoverCommand", { rnti: connection.rnti, targetCell });
  }
}
