import { ReleaseReason } from "../../protocol/messages/radio.js";
import {
  S1Cause,
  type ErabToSetUp,
  type InitialContextSetupRequest,
  type NasTransport,
  type S1Bodies,
  type Tunnel,
  type UeContextReleaseCommand,
  type UeIds,
} from "../../protocol/messages/s1.js";
import type { Connection, Connections } from "./connections.js";
import type { EnbCore } from "./core.js";
import { addErab, removeErab } from "./erabs.js";
import type { Waits } from "./waits.js";

/** What an MME says about its UEs' connections. */
export class UeSignalling {
  constructor(
    private readonly core: EnbCore,
    private readonly connections: Connections,
    private readonly waits: Waits,
  ) {}

  /** Like `Connections.named`, but tells the MME when it names a UE that is not here. */
  require(mme: string, ids: Partial<UeIds>, kind: string): Connection | undefined {
    const connection = this.connections.named(mme, ids, kind);
    if (connection !== undefined) return connection;
    const { enbUeId, mmeUeId } = ids;
    let cause: number = S1Cause.unknownEnbUeId;
    if (enbUeId === undefined) cause = S1Cause.unknownMmeUeId;
    else if (this.connections.withId(enbUeId) !== undefined) cause = S1Cause.unknownPairOfUeIds;
    this.core.s1.send(mme, "errorIndication", { enbUeId, mmeUeId, cause });
    return undefined;
  }

  onDownlinkNas(mme: string, message: NasTransport): void {
    const { enbUeId, mmeUeId, nas } = message;
    this.followDelegation(mme, enbUeId, undefined);
    const connection = this.require(mme, message, "downlinkNasTransport");
    if (connection === undefined) return;
    if (connection.state !== "leaving") return this.passOn(connection, nas);
    const undelivered = { enbUeId, mmeUeId, nas, cause: S1Cause.x2HandoverTriggered };
    this.connections.toMme(connection, "nasNonDeliveryIndication", undelivered);
  }

  onContextSetup(mme: string, message: InitialContextSetupRequest): void {
    const { enbUeId, mmeUeId } = message;
    this.followDelegation(mme, enbUeId, message.replacedMmeUeId);
    const connection = this.require(mme, message, "initialContextSetupRequest");
    if (connection === undefined) return;
    const erabs = this.setUp(connection, message.erabs);
    this.connections.toMme(connection, "initialContextSetupResponse", { enbUeId, mmeUeId, erabs });
  }

  /** There is no access stratum security, so a new key changes nothing. */
  onContextModification(mme: string, { enbUeId, mmeUeId }: UeIds): void {
    const ids = { enbUeId, mmeUeId };
    const connection = this.require(mme, ids, "ueContextModificationRequest");
    if (connection) this.connections.toMme(connection, "ueContextModificationResponse", ids);
  }

  onErabSetup(mme: string, message: S1Bodies["erabSetupRequest"]): void {
    const connection = this.require(mme, message, "erabSetupRequest");
    if (connection === undefined) return;
    const { enbUeId, mmeUeId } = message;
    const erabs = this.setUp(connection, message.erabs);
    this.connections.toMme(connection, "erabSetupResponse", { enbUeId, mmeUeId, erabs });
  }

  onErabModify(mme: string, message: S1Bodies["erabModifyRequest"]): void {
    const connection = this.require(mme, message, "erabModifyRequest");
    if (connection === undefined) return;
    const { enbUeId, mmeUeId, erabs } = message;
    for (const { nas } of erabs) this.passOn(connection, nas);
    const erabIds = erabs.map(({ erabId }) => erabId);
    this.connections.toMme(connection, "erabModifyResponse", { enbUeId, mmeUeId, erabIds });
  }

  onErabRelease(mme: string, message: S1Bodies["erabReleaseCommand"]): void {
    const connection = this.require(mme, message, "erabReleaseCommand");
    if (connection === undefined) return;
    const { enbUeId, mmeUeId, nas } = message;
    const erabIds = message.erabs.map(({ erabId }) => erabId);
    for (const erabId of erabIds) removeErab(connection, erabId);
    if (nas !== undefined) this.passOn(connection, nas);
    this.connections.toMme(connection, "erabReleaseResponse", { enbUeId, mmeUeId, erabIds });
  }

  onReleaseCommand(mme: string, message: UeContextReleaseCommand): void {
    const { enbUeId, mmeUeId, cause } = message;
    const kind = "ueContextReleaseCommand";
    const addressed = this.connections.withId(enbUeId);
    const isFirstAnswer = addressed !== undefined && addressed.mmeUeId === undefined;
    const connection =
      enbUeId === undefined
        ? this.require(mme, message, kind)
        : this.connections.named(mme, message, kind);
    if (connection === undefined) {
      if (enbUeId === undefined) return;
      return this.core.s1.send(mme, "ueContextReleaseComplete", { enbUeId, mmeUeId });
    }
    // After a NAS reject, the device already has its instructions.
    const isShed = isFirstAnswer && cause === S1Cause.controlProcessingOverload;
    const waitS = isShed && connection.isDelayTolerant ? this.waits.forRelease(mme) : undefined;
    this.connections.release(connection, ReleaseReason[isShed ? "overload" : "core"], waitS);
    const complete = { enbUeId: connection.enbUeId, mmeUeId };
    this.connections.toMme(connection, "ueContextReleaseComplete", complete);
  }

  onReset(mme: string, { connections = [] }: S1Bodies["reset"]): void {
    if (connections.length === 0) this.connections.releaseAll(mme);
    for (const ids of connections) this.releaseNamed(mme, ids, "reset");
    this.core.s1.send(mme, "resetAcknowledge", { connections });
  }

  /** Frees a connection that the MME has given up. */
  releaseNamed(mme: string, ids: Partial<UeIds>, kind: string): void {
    const connection = this.connections.named(mme, ids, kind);
    if (connection !== undefined) this.connections.release(connection, ReleaseReason.core);
  }

  private passOn({ rnti }: Connection, nas: Uint8Array): void {
    this.connections.toUe("dlInformationTransfer", { rnti, nas });
  }

  /** The UE gets a reconfiguration for each NAS message, and one if there is none. */
  private setUp(connection: Connection, erabs: readonly ErabToSetUp[]): Tunnel[] {
    const { rnti } = connection;
    let told = false;
    for (const { nas } of erabs) {
      if (nas !== undefined) this.connections.toUe("rrcConnectionReconfiguration", { rnti, nas });
      told ||= nas !== undefined;
    }
    if (!told) this.connections.toUe("rrcConnectionReconfiguration", { rnti });
    return erabs.map(({ erabId }) => addErab(connection, erabId, this.core.cell.id));
  }

  /** Extension: another MME than the one that was asked may answer, and so take the UE over. */
  private followDelegation(mme: string, enbUeId: number, knownAs: number | undefined): void {
    const connection = this.connections.withId(enbUeId);
    if (connection?.state !== "open" || connection.mmeUeId !== knownAs) return;
    this.connections.bind(connection, mme, undefined);
  }
}
