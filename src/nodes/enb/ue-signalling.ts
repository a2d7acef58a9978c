import { pb } from "../../protocol/codec.js";
import type { UeIds } from "../../protocol/identities.js";
import type { Connection, Connections } from "./connections.js";
import type { EnbCore } from "./core.js";
import type { MmePool } from "./mme-pool.js";
import type { Waits } from "./waits.js";

const { RELEASED_BY_CORE, RELEASED_FOR_OVERLOAD } = pb.ReleaseReason;

/** What an MME says about its UEs' connections. */
export class UeSignalling {
  constructor(
    private readonly core: EnbCore,
    private readonly pool: MmePool,
    private readonly connections: Connections,
    private readonly waits: Waits,
  ) {}

  /** Like `Connections.named`, but tells the MME when it names a UE that is not here. */
  require(mme: string, ids: UeIds, kind: string): Connection | undefined {
    const connection = this.connections.named(mme, ids, kind);
    if (connection !== undefined) return connection;
    const { enbUeId, mmeUeId } = ids;
    const { UNKNOWN_PAIR_UE_S1AP_ID, UNKNOWN_ENB_UE_S1AP_ID } = pb.S1Cause;
    const idInUse = this.connections.withId(enbUeId) !== undefined;
    const cause = idInUse ? UNKNOWN_PAIR_UE_S1AP_ID : UNKNOWN_ENB_UE_S1AP_ID;
    this.core.messenger.send(mme, "errorIndication", { enbUeId, mmeUeId, cause });
    return undefined;
  }

  onDownlinkNas(mme: string, message: pb.DownlinkNasTransport): void {
    this.followDelegation(mme, message.enbUeId, 0);
    const connection = this.require(mme, message, "downlinkNasTransport");
    if (connection === undefined) return;
    this.connections.toUe("dlInformationTransfer", { rnti: connection.rnti, nas: message.nas });
  }

  onContextSetup(mme: string, message: pb.InitialContextSetupRequest): void {
    this.followDelegation(mme, message.enbUeId, message.replacedMmeUeId);
    const connection = this.require(mme, message, "initialContextSetupRequest");
    if (connection === undefined) return;
    const { enbUeId, mmeUeId, erabIds, nas } = message;
    this.connections.toUe("rrcConnectionReconfiguration", { rnti: connection.rnti, nas });
    const response = { enbUeId, mmeUeId, erabIds };
    this.connections.toMme(connection, "initialContextSetupResponse", response);
  }

  onErabSetup(mme: string, message: pb.ErabSetupRequest): void {
    const connection = this.require(mme, message, "erabSetupRequest");
    if (connection === undefined) return;
    const { enbUeId, mmeUeId, erabId, nas } = message;
    this.connections.toUe("rrcConnectionReconfiguration", { rnti: connection.rnti, nas });
    this.connections.toMme(connection, "erabSetupResponse", { enbUeId, mmeUeId, erabId });
  }

  onReleaseCommand(mme: string, message: pb.UeContextReleaseCommand): void {
    const isFirstAnswer = this.connections.withId(message.enbUeId)?.mmeUeId === 0;
    const connection = this.connections.named(mme, message, "ueContextReleaseCommand");
    const complete = { enbUeId: message.enbUeId, mmeUeId: message.mmeUeId };
    if (connection === undefined) {
      return this.core.messenger.send(mme, "ueContextReleaseComplete", complete);
    }
    // After a NAS reject, the device already has its instructions.
    const isShed = isFirstAnswer && message.cause === pb.S1Cause.CONTROL_PROCESSING_OVERLOAD;
    const waitS = isShed && connection.isDelayTolerant ? this.waits.forRelease(mme) : 0;
    this.connections.release(connection, isShed ? RELEASED_FOR_OVERLOAD : RELEASED_BY_CORE, waitS);
    this.connections.toMme(connection, "ueContextReleaseComplete", complete);
  }

  onReset(mme: string, { connections }: pb.Reset): void {
    if (connections.length === 0) this.connections.releaseAll(mme);
    for (const ids of connections) this.releaseNamed(mme, ids, "reset");
    this.core.messenger.send(mme, "resetAcknowledge", { connections });
  }

  onErrorIndication(mme: string, message: pb.ErrorIndication): void {
    if (message.cause !== pb.S1Cause.MESSAGE_NOT_COMPATIBLE_WITH_RECEIVER_STATE) {
      return this.releaseNamed(mme, message, "errorIndication");
    }
    // The MME has given S1 up while this side still saw the link as working.
    if (this.pool.isUp(mme)) this.pool.setUp(mme);
  }

  /** Extension: another MME than the one that was asked may answer, and so take the UE over. */
  private followDelegation(mme: string, enbUeId: number, knownAs: number): void {
    const connection = this.connections.withId(enbUeId);
    if (connection?.mmeUeId !== knownAs || connection.state !== "open") return;
    connection.mme = mme;
    connection.mmeUeId = 0;
  }

  private releaseNamed(mme: string, ids: UeIds, kind: string): void {
    const connection = this.connections.named(mme, ids, kind);
    if (connection !== undefined) this.connections.release(connection, RELEASED_BY_CORE);
  }
}
