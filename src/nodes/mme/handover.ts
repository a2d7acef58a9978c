import { S1Cause, type S1Bodies, type UeIds } from "../../protocol/messages/s1.js";
import { nextHop } from "../../protocol/security/keys.js";
import { cellNumbered } from "../common/provisioning.js";
import type { Connection, Connections } from "./connections.js";
import type { MmeCore } from "./core.js";
import type { EnbTable } from "./enb-table.js";

const CHAINING_COUNTS = 8;

/** The MME's part in X2 and S1 handover. The UE stays with this MME throughout. */
export class Handover {
  constructor(
    private readonly core: MmeCore,
    private readonly connections: Connections,
    private readonly enbs: EnbTable,
  ) {}

  /** False, here and below, if the message names no connection that could take it. */
  onPathSwitch(enb: string, { enbUeId, mmeUeId }: UeIds): boolean {
    const connection = this.connections.withId(mmeUeId);
    const keys = connection && this.nextKeys(connection);
    if (connection === undefined || keys === undefined) return false;
    connection.enb = enb;
    connection.enbUeId = enbUeId;
    this.core.routes.send(enb, "pathSwitchRequestAcknowledge", { enbUeId, mmeUeId, ...keys });
    return true;
  }

  onRequired(
    connection: Connection,
    { targetCell, container }: S1Bodies["handoverRequired"],
  ): void {
    const { enb, enbUeId, mmeUeId } = connection;
    const target = cellNumbered(this.core.network, targetCell)?.enb;
    const keys = target && this.enbs.reaches(target) ? this.nextKeys(connection) : undefined;
    if (target === undefined || keys === undefined) {
      const cause = S1Cause.unknownTargetId;
      return this.core.routes.send(enb, "handoverPreparationFailure", { enbUeId, mmeUeId, cause });
    }
    connection.target = { enb: target, cell: targetCell };
    this.core.routes.send(target, "handoverRequest", { mmeUeId, container, ...keys });
  }

  onAcknowledge(enb: string, { mmeUeId }: UeIds): boolean {
    const connection = this.connections.withId(mmeUeId);
    if (connection?.target?.enb !== enb) return false;
    const command = { enbUeId: connection.enbUeId, mmeUeId, targetCell: connection.target.cell };
    this.core.routes.send(connection.enb, "handoverCommand", command);
    return true;
  }

  onNotify(enb: string, { enbUeId, mmeUeId }: UeIds): boolean {
    const connection = this.connections.withId(mmeUeId);
    if (connection?.target?.enb !== enb) return false;
    const release = { enbUeId: connection.enbUeId, mmeUeId, cause: S1Cause.successfulHandover };
    this.core.routes.send(connection.enb, "ueContextReleaseCommand", release);
    connection.target = undefined;
    connection.enb = enb;
    connection.enbUeId = enbUeId;
    return true;
  }

  private nextKeys(connection: Connection) {
    const { ue, radioKey } = connection;
    if (ue === undefined || radioKey === undefined) return undefined;
    connection.radioKey = nextHop(ue.keys, radioKey);
    const nextHopChainingCount = ++connection.handovers % CHAINING_COUNTS;
    return { nextHop: connection.radioKey, nextHopChainingCount };
  }
}
