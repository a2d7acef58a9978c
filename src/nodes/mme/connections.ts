import type { Timer } from "../../kernel/clock.js";
import type { Bearer } from "../../protocol/bearers.js";
import { S1Cause, type UeIds } from "../../protocol/messages/s1.js";
import type { SecurityContext } from "../../protocol/security/nas-security.js";
import { RETRANSMISSIONS_MAX, timersMs, type TimerName } from "../../protocol/timers.js";
import { IdTable } from "../common/id-table.js";
import { connectionLifeMsMax } from "../common/provisioning.js";
import { mmeMetrics } from "../metrics.js";
import type { MmeCore } from "./core.js";
import type { NasRequest } from "./request.js";
import { CONNECTION_ID_SPACE } from "./routes.js";
import type { UeContext, UeTable } from "./ue-table.js";
import type { AuthenticationVector } from "../../protocol/messages/service.js";

const RELEASE_GUARD_MS = 5_000;

export interface Authentication {
  readonly request: NasRequest;
  readonly device: number;
  readonly challenge: AuthenticationVector;
  readonly synchFailures: number;
}

/** What the MME is waiting for on a connection. */
export type Step =
  | { readonly state: "open" | "transferring" | "detaching" | "releasing" }
  | { readonly state: "identifying"; readonly request: NasRequest }
  /** It has asked the HSS or the gateway. */
  | { readonly state: "consulting"; readonly request: NasRequest }
  | ({ readonly state: "authenticating" | "securing" | "asking-apn" } & Authentication)
  | { readonly state: "accepting"; readonly request: NasRequest }
  | { readonly state: "activating"; readonly request: NasRequest; readonly bearer: Bearer }
  | { readonly state: "deactivating"; readonly request: NasRequest; readonly bearer: Bearer };

export const OPEN: Step = { state: "open" };
const RELEASING: Step = { state: "releasing" };

/** A UE-associated S1 connection. Its one timer repeats a message, or guards against silence. */
export class Connection {
  step = OPEN;
  timer: Timer | undefined = undefined;
  retransmit: (() => void) | undefined = undefined;
  ue: UeContext | undefined = undefined;
  /** Undefined until NAS security runs on the connection. */
  security: SecurityContext | undefined = undefined;
  /** The XRES of a challenge that a second Attach Request cut short. Its answer may yet come. */
  supersededXres: Uint8Array | undefined = undefined;
  /** The MMEs that may still hold an older context of the UE. */
  staleAt: readonly string[] | undefined = undefined;
  /** The id that the eNodeB knows the connection by, if another MME has delegated it. */
  replacedMmeUeId: number | undefined = undefined;
  /** K_eNB, and after each handover the next hop key. */
  radioKey: Uint8Array | undefined = undefined;
  handovers = 0;
  target: { readonly enb: string; readonly cell: number } | undefined = undefined;
  enb: string;
  enbUeId: number;

  constructor(
    readonly mmeUeId: number,
    readonly opener: NasRequest,
  ) {
    this.enb = opener.enb;
    this.enbUeId = opener.initial.enbUeId;
  }
}

export class Connections {
  private readonly table: IdTable<Connection>;
  private readonly lifeMsMax: number;

  constructor(
    private readonly core: MmeCore,
    private readonly ues: UeTable,
  ) {
    const { env, network, site } = core;
    const first = (site.codes[0] ?? 0) * CONNECTION_ID_SPACE + 1;
    const space = network.idSpace ?? CONNECTION_ID_SPACE - 1;
    this.table = new IdTable(first, space, env.random.stream("s1ap-id").next());
    this.lifeMsMax = connectionLifeMsMax(network);
    env.instruments.gauge(mmeMetrics.connections, () => this.size);
  }

  get size(): number {
    return this.table.size;
  }

  /** The caller must give it a step. Undefined when every id is taken. */
  open(request: NasRequest): Connection | undefined {
    const mmeUeId = this.table.nextFree();
    if (mmeUeId === undefined) {
      this.core.messenger.discard("overflow");
      return undefined;
    }
    const connection = new Connection(mmeUeId, request);
    this.table.set(mmeUeId, connection);
    return connection;
  }

  withId(mmeUeId: number): Connection | undefined {
    return this.table.get(mmeUeId);
  }

  named(enb: string, { enbUeId, mmeUeId }: Partial<UeIds>): Connection | undefined {
    const connection = mmeUeId === undefined ? undefined : this.table.get(mmeUeId);
    if (connection?.enb !== enb) return undefined;
    return connection.enbUeId === (enbUeId ?? connection.enbUeId) ? connection : undefined;
  }

  /** Whether it is still in the table, and not on its way out. */
  isLive(connection: Connection): boolean {
    return this.table.get(connection.mmeUeId) === connection && connection.step !== RELEASING;
  }

  /** A UE has one connection: the older one goes. */
  bind(connection: Connection, ue: UeContext): void {
    const older = ue.connection;
    if (older !== undefined && older !== connection) {
      older.ue = undefined;
      this.release(older, S1Cause.normalRelease);
    }
    ue.connection = connection;
    connection.ue = ue;
    connection.security = ue;
    // Nobody but the UE could have used its new GUTI and keys.
    if (older !== undefined && older !== connection) this.ues.confirm(ue);
  }

  /** Removes a context, and releases its connection unless that is `keep`. */
  evict(ue: UeContext, keep?: Connection): void {
    const { connection } = ue;
    this.ues.remove(ue);
    if (connection === undefined) return;
    this.unbind(connection);
    if (connection !== keep) this.release(connection, S1Cause.detach);
  }

  /** A step with no message to repeat. */
  rest(connection: Connection, step: Step = OPEN): void {
    this.enter(connection, step, this.lifeMsMax, this.abort);
  }

  /** Sends a message, and again at each expiry of its timer. The fifth expiry aborts. */
  expect(connection: Connection, step: Step, timer: TimerName, transmit: () => void): void {
    let retransmissions = 0;
    const onExpiry = (): void => {
      if (retransmissions++ === RETRANSMISSIONS_MAX) return this.abort(connection);
      connection.timer = this.core.env.clock.after(timersMs[timer], onExpiry);
      transmit();
    };
    if (this.core.network.mme.retransmits === false) this.rest(connection, step);
    else this.enter(connection, step, timersMs[timer], onExpiry);
    connection.retransmit = transmit;
    transmit();
  }

  release(connection: Connection, cause: number): void {
    const { enb, enbUeId, mmeUeId } = connection;
    this.unbind(connection);
    if (connection.step !== RELEASING) {
      this.enter(connection, RELEASING, RELEASE_GUARD_MS, this.reset);
    }
    this.core.routes.send(enb, "ueContextReleaseCommand", { enbUeId, mmeUeId, cause });
  }

  /** Frees it without a word to the eNodeB. */
  close(connection: Connection): void {
    this.unbind(connection);
    connection.timer?.cancel();
    connection.step = RELEASING;
    this.table.delete(connection.mmeUeId);
  }

  closeAllOf(enb: string): void {
    for (const connection of this.table.values())
      if (connection.enb === enb) this.close(connection);
  }

  private enter(
    connection: Connection,
    step: Step,
    limitMs: number,
    onExpiry: (connection: Connection) => void,
  ): void {
    connection.timer?.cancel();
    connection.step = step;
    connection.retransmit = undefined;
    connection.timer = this.core.env.clock.after(limitMs, onExpiry, connection);
  }

  private unbind(connection: Connection): void {
    const { ue } = connection;
    if (ue === undefined) return;
    connection.ue = undefined;
    ue.connection = undefined;
    if (ue.confirmed) this.ues.heardFrom(ue);
    else this.ues.remove(ue);
  }

  private readonly abort = (connection: Connection): void => {
    this.release(connection, S1Cause.unspecified);
  };

  /** The release was never confirmed, so the eNodeB may still hold its side. */
  private readonly reset = (connection: Connection): void => {
    const { enb, enbUeId, mmeUeId } = connection;
    this.close(connection);
    const reset = { cause: S1Cause.unspecified, connections: [{ enbUeId, mmeUeId }] };
    this.core.routes.send(enb, "reset", reset);
  };
}
