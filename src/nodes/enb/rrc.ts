import type { Counter } from "../../kernel/instruments.js";
import { causeNamed } from "../../protocol/access.js";
import {
  ReleaseReason,
  type NasTransfer,
  type RadioBodies,
  type RrcConnectionRequest,
} from "../../protocol/messages/radio.js";
import { S1Cause } from "../../protocol/messages/s1.js";
import { extensionOf, payloadOf } from "../common/scheme-parts.js";
import { cellMetrics } from "../metrics.js";
import type { Connections } from "./connections.js";
import type { EnbCore } from "./core.js";
import type { MmePool } from "./mme-pool.js";
import { timesOf, type ChosenWait, type Waits } from "./waits.js";
import { hasExternalMme } from "../settings.js";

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

  onConnectionRequest(message: RrcConnectionRequest): void {
    const { rnti } = message;
    if (this.connections.withRnti(rnti)) return this.core.messenger.discard("unexpected");
    this.requests.add();
    const cause = causeNamed(message.establishmentCause);
    const mmeCode = message.sTmsi?.mmeCode;
    const s1 = this.pool.choose(mmeCode, cause);
    if (s1 === undefined) return this.reject(message, this.waits.byDefault());
    const request = { cause, mme: s1.mme };
    if (this.pool.rejects(s1, mmeCode, cause))
      return this.reject(message, this.waits.forOverload(request));
    for (const { scheme, hooks } of this.core.parts.all) {
      const wait = hooks.admit?.(request, payloadOf(message.extensions, scheme));
      if (wait) return this.reject(message, { wait, scheme });
    }
    const connection = this.connections.add(rnti, s1.mme, message.traced === true, "setting-up");
    if (connection === undefined) return this.reject(message, this.waits.byDefault());
    connection.request = message;
    connection.isDelayTolerant = cause === "delay-tolerant";
    const { network, cell } = this.core;
    const mme = hasExternalMme(network) ? cell.mmes.indexOf(s1.mme) : undefined;
    this.connections.toUe("rrcConnectionSetup", { rnti, mme });
  }

  onSetupComplete({ rnti, nas }: NasTransfer): void {
    const connection = this.connections.withRnti(rnti);
    if (connection === undefined) return this.disown(rnti);
    if (nas.length === 0) return this.core.messenger.discard("malformed");
    const { request, enbUeId } = connection;
    if (request === undefined) return this.core.messenger.discard("unexpected");
    connection.request = undefined;
    this.connections.enter(connection, "open");
    const { plmn, tac, cellIdentity } = this.core.location;
    const { establishmentCause, sTmsi } = request;
    const message = { enbUeId, nas, plmn, tac, cellIdentity, establishmentCause, sTmsi };
    this.connections.toMme(connection, "initialUeMessage", message);
  }

  onUplink({ rnti, nas }: NasTransfer): void {
    const connection = this.connections.withRnti(rnti);
    if (connection === undefined) return this.disown(rnti);
    const { enbUeId, mmeUeId } = connection;
    if (mmeUeId === undefined) return this.core.messenger.discard("unexpected");
    const { plmn, tac, cellIdentity } = this.core.location;
    const message = { enbUeId, mmeUeId, nas, plmn, tac, cellIdentity };
    this.connections.toMme(connection, "uplinkNasTransport", message);
  }

  onConnectionEnded({ rnti, radioLinkLost }: RadioBodies["connectionEnded"]): void {
    const connection = this.connections.withRnti(rnti);
    if (connection === undefined) return this.disown(rnti);
    const cause = radioLinkLost ? S1Cause.radioConnectionLost : S1Cause.userInactivity;
    this.connections.requestRelease(connection, cause);
  }

  /** A UE that talks on a connection which is gone has missed its release. */
  private disown(rnti: number): void {
    this.connections.toUe("rrcConnectionRelease", { rnti, reason: ReleaseReason.enb });
  }

  private reject({ rnti }: RrcConnectionRequest, { wait, scheme = "" }: ChosenWait): void {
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
