import type { Counter } from "../../kernel/instruments.js";
import type {
  CancelLocationRequest,
  ContextDelegation,
  ContextRequest,
} from "../../protocol/messages/s10.js";
import { unprotect, type SecurityContext } from "../../protocol/security/nas-security.js";
import { payloadOf } from "../common/scheme-parts.js";
import { mmeMetrics } from "../metrics.js";
import type { Connection, Connections } from "./connections.js";
import { isOlder, readContext, writeContext, type ReceivedContext } from "./context-record.js";
import type { MmeCore } from "./core.js";
import type { EnbTable } from "./enb-table.js";
import type { BackEnds } from "./back-ends.js";
import type { NasRequest, RequestReader } from "./request.js";
import type { Routes } from "./routes.js";
import type { Transactions } from "./transactions.js";
import type { UeContext, UeTable } from "./ue-table.js";

/** A UE is waiting, so 3.5 s in all. */
const TRANSFER_TRIES = 3;
/** About eight minutes in all, to outlast a partition. */
const CANCEL_TRIES = 10;
const TRANSFERRING = { state: "transferring" } as const;

function securityOf({ ksi, keys, uplinkCount, downlinkCount }: SecurityContext): SecurityContext {
  return { ksi, keys, uplinkCount, downlinkCount };
}

/**
 * Moves UE contexts between MMEs. The new MME's copy counts only once the UE has acknowledged
 * its new GUTI; that MME then cancels the old one. So whichever message is lost, one copy at
 * most remains.
 */
export class Transfer {
  private readonly movedIn: Counter;
  private readonly movedOut: Counter;

  constructor(
    private readonly core: MmeCore,
    private readonly routes: Routes,
    private readonly ues: UeTable,
    private readonly connections: Connections,
    private readonly enbs: EnbTable,
    private readonly hss: Pick<BackEnds, "catchUp">,
    private readonly reader: RequestReader,
    private readonly transactions: Transactions,
  ) {
    const { instruments } = core.env;
    this.movedIn = instruments.counter(mmeMetrics.transfers, { direction: "in" });
    this.movedOut = instruments.counter(mmeMetrics.transfers, { direction: "out" });
  }

  /** Asks the MME that a TAU's GUTI names for the context (S10 Context Request). */
  fetch(
    connection: Connection,
    request: NasRequest,
    mmeCode: number,
    then: (ue: UeContext | undefined) => void,
  ): void {
    const { sTmsi, bytes: tauRequest } = request;
    if (sTmsi === null) return then(undefined);
    const peer = this.routes.siteOf(sTmsi.mmeCode);
    if (peer === undefined || peer === this.core.site.name || !this.routes.mayReach(peer)) {
      return then(undefined);
    }
    this.connections.rest(connection, TRANSFERRING);
    const transmit = (sequence: number): void =>
      this.routes.send(peer, "contextRequest", { sequence, sTmsi, tauRequest });
    this.transactions.begin(peer, TRANSFER_TRIES, transmit, (answer) => {
      if (connection.step !== TRANSFERRING) return;
      if (answer?.kind !== "contextResponse") return then(undefined);
      const context = readContext(this.core, answer.body.context);
      const ue = context && this.adopt(connection, peer, context, mmeCode);
      const { sequence } = answer.body;
      this.routes.send(peer, "contextAcknowledge", { sequence, accepted: ue !== undefined });
      then(ue);
    });
  }

  onContextRequest(peer: string, { sequence, sTmsi, tauRequest }: ContextRequest): void {
    const ue = this.ues.withIdentity(sTmsi);
    // Checked on a copy, so that a repeated request passes too.
    const security = ue && securityOf(ue);
    const genuine = security && unprotect(security, "uplink", tauRequest) !== undefined;
    const context = ue && genuine ? writeContext(this.core, ue, security) : undefined;
    this.routes.send(peer, "contextResponse", { sequence, context });
  }

  /** Hands a UE and its checked request to another MME, or calls `keep` if that one fails. */
  delegate(
    connection: Connection,
    request: NasRequest,
    ue: UeContext,
    targetMmeCode: number,
    keep: () => void,
  ): void {
    const peer = this.routes.siteOf(targetMmeCode);
    if (peer === undefined || !this.routes.mayReach(peer)) return keep();
    this.connections.rest(connection, TRANSFERRING);
    const { enb, mmeUeId, staleAt = [] } = connection;
    const context = writeContext(this.core, ue);
    const transmit = (sequence: number): void =>
      this.routes.send(peer, "contextDelegation", {
        sequence,
        targetMmeCode,
        context,
        enb,
        request: request.initial,
        mmeUeId,
      });
    this.transactions.begin(peer, TRANSFER_TRIES, transmit, (answer) => {
      const waiting = connection.step === TRANSFERRING;
      if (answer?.kind !== "contextAcknowledge" || !answer.body.accepted) {
        if (waiting) keep();
        return;
      }
      for (const mme of staleAt) this.cancelLocation(mme, ue);
      if (waiting) this.giveUp(ue);
    });
  }

  /** Returns what is left to do: accepting the request. */
  onDelegation(
    peer: string,
    delegation: ContextDelegation,
  ): [Connection, NasRequest, UeContext] | undefined {
    const { sequence, targetMmeCode, enb } = delegation;
    const context = readContext(this.core, delegation.context);
    const held = this.ues.ofDevice(context?.device);
    const repeated = context && held && !isOlder(held, context.sqn, context.security.uplinkCount);
    const origin = { source: enb, via: peer, stamps: [] };
    const request = this.reader.initial(origin, delegation.request);
    const reachable = this.routes.isEnb(enb) && this.enbs.reaches(enb);
    const fit = context && request && this.ues.hosts(targetMmeCode) && reachable;
    const connection = fit && !repeated ? this.connections.open(request) : undefined;
    const ue = connection && context && this.adopt(connection, peer, context, targetMmeCode);
    const accepted = repeated === true || ue !== undefined;
    this.routes.send(peer, "contextAcknowledge", { sequence, accepted });
    if (connection === undefined) return undefined;
    connection.replacedMmeUeId = delegation.mmeUeId;
    if (ue !== undefined) return [connection, connection.opener, ue];
    this.connections.close(connection);
    return undefined;
  }

  cancelLocation(peer: string, { device, sqn, uplinkCount }: UeContext): void {
    const imsi = this.core.subscribers.imsiOf(device);
    const transmit = (sequence: number): void =>
      this.routes.send(peer, "cancelLocationRequest", { sequence, imsi, sqn, uplinkCount });
    this.transactions.begin(peer, CANCEL_TRIES, transmit, () => undefined);
  }

  onCancelLocation(peer: string, request: CancelLocationRequest): void {
    const { sequence, imsi, sqn, uplinkCount } = request;
    const ue = this.ues.ofDevice(this.core.subscribers.indexOf(imsi));
    if (ue !== undefined && isOlder(ue, sqn, uplinkCount)) this.giveUp(ue, ue.sqn === sqn);
    this.routes.send(peer, "cancelLocationAnswer", { sequence });
  }

  private giveUp(ue: UeContext, moved = true): void {
    if (moved) this.movedOut.add();
    // The eNodeB's side of a delegated connection now belongs to the other MME.
    if (ue.connection?.step === TRANSFERRING) this.connections.close(ue.connection);
    this.connections.evict(ue);
  }

  private adopt(
    connection: Connection,
    peer: string,
    { device, sqn, security, bearers, extensions }: ReceivedContext,
    mmeCode: number,
  ): UeContext | undefined {
    const earlier = this.ues.ofDevice(device);
    if (earlier !== undefined && !isOlder(earlier, sqn, security.uplinkCount)) return undefined;
    if (earlier !== undefined) this.giveUp(earlier, earlier.sqn === sqn);
    const { tac } = connection.opener.initial;
    const ue = this.ues.add({ device, mmeCode, sqn, tac, bearers }, security);
    if (ue === undefined) return undefined;
    this.hss.catchUp(device, sqn);
    this.connections.bind(connection, ue);
    connection.staleAt = [peer];
    this.movedIn.add();
    for (const { scheme, hooks } of this.core.parts.all) {
      hooks.importState?.(device, payloadOf(extensions, scheme), mmeCode);
    }
    return ue;
  }
}
