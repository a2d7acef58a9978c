import type { Timer } from "../../kernel/clock.js";
import { pb, type PduSent } from "../../protocol/codec.js";
import type { UeIds } from "../../protocol/identities.js";
import { IdTable } from "../common/id-table.js";
import { connectionLifeMsMax } from "../common/provisioning.js";
import { cellMetrics } from "../metrics.js";
import type { EnbCore } from "./core.js";

const { RELEASED_BY_ENB, RELEASED_BY_CORE } = pb.ReleaseReason;

const ENB_UE_IDS = 2 ** 24 - 1;
/** How long a step may take whose next message should come at once. */
const STEP_GUARD_MS = 5_000;

/**
 * `arriving` and `leaving` are the two sides of a handover. Only `open` may last: a guard timer
 * ends each of the others if its next message never comes.
 */
export type State = "setting-up" | "open" | "releasing" | "arriving" | "leaving";

export class Connection {
  state: State = "setting-up";
  /** 0 until the MME has answered. */
  mmeUeId = 0;
  guard: Timer | undefined = undefined;
  request: pb.RrcConnectionRequest | undefined = undefined;
  isDelayTolerant = false;
  /** Where an X2 handover came from, until its path is switched. */
  source: { readonly enb: string; readonly enbUeId: number } | undefined = undefined;

  constructor(
    readonly enbUeId: number,
    readonly rnti: number,
    public mme: string,
    readonly traced: boolean,
  ) {}
}

/** The UE contexts of an eNodeB. */
export class Connections {
  private readonly byEnbUeId: IdTable<Connection>;
  private readonly byRnti = new Map<number, Connection>();
  private readonly lifeMsMax: number;

  constructor(private readonly core: EnbCore) {
    const { env, network, labels } = core;
    const startAt = env.random.stream("ids").next();
    this.byEnbUeId = new IdTable(1, network.idSpace ?? ENB_UE_IDS, startAt);
    this.lifeMsMax = connectionLifeMsMax(network);
    env.instruments.gauge(cellMetrics.connections, () => this.byEnbUeId.size, labels);
  }

  /** Undefined when every id is taken. */
  add(rnti: number, mme: string, traced: boolean, state: State): Connection | undefined {
    const earlier = this.byRnti.get(rnti);
    if (earlier !== undefined) this.remove(earlier);
    const enbUeId = this.byEnbUeId.nextFree();
    if (enbUeId === undefined) return undefined;
    const connection = new Connection(enbUeId, rnti, mme, traced);
    this.byEnbUeId.set(enbUeId, connection);
    this.byRnti.set(rnti, connection);
    this.enter(connection, state);
    return connection;
  }

  withRnti(rnti: number): Connection | undefined {
    return this.byRnti.get(rnti);
  }

  withId(enbUeId: number): Connection | undefined {
    return this.byEnbUeId.get(enbUeId);
  }

  /** The connection that an MME's message names. The MME's first message gives it its id. */
  named(mme: string, ids: UeIds, kind: string): Connection | undefined {
    const connection = this.byEnbUeId.get(ids.enbUeId);
    if (connection?.mme !== mme || connection.state === "setting-up") return undefined;
    if (connection.mmeUeId === 0) connection.mmeUeId = ids.mmeUeId;
    else if (connection.mmeUeId !== ids.mmeUeId) return undefined;
    if (connection.traced) this.trace(mme, this.core.cell.enb, kind);
    return connection;
  }

  enter(connection: Connection, state: State): void {
    connection.state = state;
    connection.guard?.cancel();
    const guardMs = state === "open" ? this.lifeMsMax : STEP_GUARD_MS;
    connection.guard = this.core.env.clock.after(guardMs, this.onGuard, connection);
  }

  /** Asks the MME to release the UE, or forgets one that the MME has not answered. */
  requestRelease(connection: Connection, cause: pb.S1Cause): void {
    const { enbUeId, mmeUeId, state } = connection;
    if (mmeUeId === 0 || state === "arriving") return this.release(connection, RELEASED_BY_ENB);
    if (state === "releasing") return;
    this.enter(connection, "releasing");
    this.toMme(connection, "ueContextReleaseRequest", { enbUeId, mmeUeId, cause });
  }

  /** Frees the connection, and tells the UE unless another cell has it. */
  release(connection: Connection, reason: pb.ReleaseReason, extendedWaitTimeS = 0): void {
    this.remove(connection);
    if (connection.state === "leaving") return;
    this.toUe("rrcConnectionRelease", { rnti: connection.rnti, extendedWaitTimeS, reason });
  }

  releaseAll(mme?: string): void {
    const reason = mme === undefined ? RELEASED_BY_ENB : RELEASED_BY_CORE;
    for (const connection of [...this.byEnbUeId.values()]) {
      if (mme === undefined || connection.mme === mme) this.release(connection, reason);
    }
  }

  toUe<Kind extends keyof PduSent>(kind: Kind, body: PduSent[Kind]): void {
    this.core.messenger.send(this.core.cell.swarm, kind, body);
  }

  toMme<Kind extends keyof PduSent>(connection: Connection, kind: Kind, body: PduSent[Kind]): void {
    if (connection.traced) this.trace(this.core.cell.enb, connection.mme, kind);
    this.core.messenger.send(connection.mme, kind, body);
  }

  private remove(connection: Connection): void {
    connection.guard?.cancel();
    this.byEnbUeId.delete(connection.enbUeId);
    this.byRnti.delete(connection.rnti);
  }

  private readonly onGuard = (connection: Connection): void => {
    if (connection.state !== "open") return this.release(connection, RELEASED_BY_ENB);
    this.requestRelease(connection, pb.S1Cause.RADIO_CONNECTION_WITH_UE_LOST);
  };

  private trace(from: string, to: string, message: string): void {
    this.core.env.trace({ atMs: this.core.env.clock.nowMs, from, to, message });
  }
}
