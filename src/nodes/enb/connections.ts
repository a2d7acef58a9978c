import type { Timer } from "../../kernel/clock.js";
import {
  ReleaseReason,
  type RadioBodies,
  type RrcConnectionRequest,
} from "../../protocol/messages/radio.js";
import { S1Cause, type S1Bodies, type UeIds } from "../../protocol/messages/s1.js";
import { IdTable } from "../common/id-table.js";
import { connectionLifeMsMax } from "../common/provisioning.js";
import { cellMetrics } from "../metrics.js";
import type { EnbCore } from "./core.js";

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
  /** Undefined until the MME has answered. Only `Connections.bind` changes this and `mme`. */
  mmeUeId: number | undefined = undefined;
  guard: Timer | undefined = undefined;
  request: RrcConnectionRequest | undefined = undefined;
  isDelayTolerant = false;
  /** A bit for each E-RAB that is set up, by its id. */
  erabs = 0;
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
  /** Kept only for the MMEs that have named a UE by their own id alone, as few ever do. */
  private readonly byMmeUeId = new Map<string, Map<number | undefined, Connection>>();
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

  bind(connection: Connection, mme: string, mmeUeId: number | undefined): void {
    this.unindex(connection);
    connection.mme = mme;
    connection.mmeUeId = mmeUeId;
    if (mmeUeId !== undefined) this.byMmeUeId.get(mme)?.set(mmeUeId, connection);
  }

  withRnti(rnti: number): Connection | undefined {
    return this.byRnti.get(rnti);
  }

  withId(enbUeId: number | undefined): Connection | undefined {
    return enbUeId === undefined ? undefined : this.byEnbUeId.get(enbUeId);
  }

  /**
   * The connection that an MME's message names, by either id or both. The MME's first message
   * gives the connection its id.
   */
  named(mme: string, { enbUeId, mmeUeId }: Partial<UeIds>, kind: string): Connection | undefined {
    const connection = enbUeId === undefined ? this.withMmeId(mme, mmeUeId) : this.withId(enbUeId);
    if (connection?.mme !== mme || connection.state === "setting-up") return undefined;
    if (connection.mmeUeId === undefined) this.bind(connection, mme, mmeUeId);
    else if (connection.mmeUeId !== (mmeUeId ?? connection.mmeUeId)) return undefined;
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
  requestRelease(connection: Connection, cause: number): void {
    const { enbUeId, mmeUeId, state } = connection;
    if (mmeUeId === undefined || state === "arriving") {
      return this.release(connection, ReleaseReason.enb);
    }
    if (state === "releasing") return;
    this.enter(connection, "releasing");
    this.toMme(connection, "ueContextReleaseRequest", { enbUeId, mmeUeId, cause });
  }

  /** Frees the connection, and tells the UE unless another cell has it. */
  release(connection: Connection, reason: number, extendedWaitTimeS?: number): void {
    this.remove(connection);
    if (connection.state === "leaving") return;
    this.toUe("rrcConnectionRelease", { rnti: connection.rnti, reason, extendedWaitTimeS });
  }

  releaseAll(mme?: string): void {
    const reason = mme === undefined ? ReleaseReason.enb : ReleaseReason.core;
    for (const connection of [...this.byEnbUeId.values()]) {
      if (mme === undefined || connection.mme === mme) this.release(connection, reason);
    }
  }

  toUe<Kind extends keyof RadioBodies>(kind: Kind, body: RadioBodies[Kind]): void {
    this.core.radio.send(this.core.cell.swarm, kind, body);
  }

  toMme<Kind extends keyof S1Bodies>(
    connection: Connection,
    kind: Kind,
    body: S1Bodies[Kind],
  ): void {
    if (connection.traced) this.trace(this.core.cell.enb, connection.mme, kind);
    this.core.s1.send(connection.mme, kind, body);
  }

  private withMmeId(mme: string, mmeUeId: number | undefined): Connection | undefined {
    if (mmeUeId === undefined) return undefined;
    if (!this.byMmeUeId.has(mme)) {
      const answered = [...this.byEnbUeId.values()].filter(
        (each) => each.mme === mme && each.mmeUeId !== undefined,
      );
      this.byMmeUeId.set(mme, new Map(answered.map((each) => [each.mmeUeId, each])));
    }
    return this.byMmeUeId.get(mme)?.get(mmeUeId);
  }

  private unindex(connection: Connection): void {
    const index = this.byMmeUeId.get(connection.mme);
    if (index?.get(connection.mmeUeId) === connection) index.delete(connection.mmeUeId);
  }

  private remove(connection: Connection): void {
    connection.guard?.cancel();
    this.unindex(connection);
    this.byEnbUeId.delete(connection.enbUeId);
    this.byRnti.delete(connection.rnti);
  }

  private readonly onGuard = (connection: Connection): void => {
    if (connection.state !== "open") return this.release(connection, ReleaseReason.enb);
    this.requestRelease(connection, S1Cause.radioConnectionLost);
  };

  private trace(from: string, to: string, message: string): void {
    this.core.env.trace({ atMs: this.core.env.clock.nowMs, from, to, message });
  }
}
