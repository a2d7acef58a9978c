import type { Counter } from "../../kernel/instruments.js";
import { causeNamed } from "../../protocol/access.js";
import { pb } from "../../protocol/codec.js";
import { extensionOf, payloadOf } from "../common/scheme-parts.js";
import { cellMetrics } from "../metrics.js";
import type { Connections } from "./connections.js";
import type { EnbCore } from "./core.js";
import type { MmePool } from "./mme-pool.js";
import { timesOf, type ChosenWait, type Waits } from "./waits.js";

/** What UEs send: it admits or rejects their connections, and passes their NAS on. */
export class Rrc {
  private readonly requests: Counter;
  private readonly rejects: Counter;

  constructor(
    private readonly core: EnbCore,
    private readonly pool: MmePool,
    private readonly connections: Connections,
    private readonly waits: Waits,
  ) {
    const { env, labels } = core;
    this.requests = env.instruments.counter(cellMetrics.connectionRequests, labels);
    this.rejects = env.instruments.counter(cellMetrics.connectionRejects, labels);
  }

  onConnectionRequest(message: pb.RrcConnectionRequest): void {
    const { rnti } = message;
    if (this.connections.withRnti(rnti)) return this.core.messenger.discard("unexpected");
    this.requests.add();
    const cause = causeNamed(message.establishmentCause);
    const member = this.pool.choose(message.sTmsi?.mmeCode, cause);
    if (member === undefined) return this.reject(message, this.waits.byDefault());
    const request = { cause, mme: member.name };
    if (this.pool.rejects(member, cause))
      return this.reject(message, this.waits.forOverload(request));
    for (const { scheme, hooks } of this.core.parts.all) {
      const wait = hooks.admit?.(request, payloadOf(message.extensions, scheme));
      if (wait) return this.reject(message, { wait, scheme });
    }
    const connection = this.connections.add(rnti, member.name, message.traced, "setting-up");
    if (connection === undefined) return this.reject(message, this.waits.byDefault());
    connection.request = message;
    connection.isDelayTolerant = cause === "delay-tolerant";
    this.connections.toUe("rrcConnectionSetup", { rnti });
  }

  onSetupComplete({ rnti, nas }: pb.RrcConnectionSetupComplete): void {
    const connection = this.connections.withRnti(rnti);
    if (connection === undefined) return this.disown(rnti);
    const { request, enbUeId } = connection;
    if (request === undefined) return this.core.messenger.discard("unexpected");
    connection.request = undefined;
    this.connections.enter(connection, "open");
    const { tac, id: cell } = this.core.cell;
    const { establishmentCause, sTmsi } = request;
    const message = { enbUeId, nas, tac, cell, establishmentCause, sTmsi };
    this.connections.toMme(connection, "initialUeMessage", message);
  }

  onUplink({ rnti, nas }: pb.UlInformationTransfer): void {
    const connection = this.connections.withRnti(rnti);
    if (connection === undefined) return this.disown(rnti);
    const { enbUeId, mmeUeId } = connection;
    if (mmeUeId === 0) return this.core.messenger.discard("unexpected");
    this.connections.toMme(connection, "uplinkNasTransport", { enbUeId, mmeUeId, nas });
  }

  onConnectionEnded({ rnti, radioLinkLost }: pb.ConnectionEnded): void {
    const connection = this.connections.withRnti(rnti);
    if (connection === undefined) return this.disown(rnti);
    const { RADIO_CONNECTION_WITH_UE_LOST, USER_INACTIVITY } = pb.S1Cause;
    const cause = radioLinkLost ? RADIO_CONNECTION_WITH_UE_LOST : USER_INACTIVITY;
    this.connections.requestRelease(connection, cause);
  }

  /** A UE that talks on a connection which is gone has missed its release. */
  private disown(rnti: number): void {
    this.connections.toUe("rrcConnectionRelease", { rnti });
  }

  private reject({ rnti }: pb.RrcConnectionRequest, { wait, scheme = "" }: ChosenWait): void {
    this.rejects.add();
    const { waitTimeS, extendedWaitTimeS } = timesOf(wait);
    const extensions = wait.extension ? [extensionOf(scheme, wait.extension)] : [];
    this.connections.toUe("rrcConnectionReject", {
      rnti,
      waitTimeS,
      extendedWaitTimeS,
      extensions,
    });
  }
}
