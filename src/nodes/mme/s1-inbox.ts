import type { Codec } from "../../protocol/messages/codec.js";
import type { NasBodies } from "../../protocol/messages/nas.js";
import {
  isUnknownId,
  S1Cause,
  type NasTransport,
  type S1Bodies,
  type UeIds,
} from "../../protocol/messages/s1.js";
import { isSessionRequest } from "../settings.js";
import type { Connection, Connections } from "./connections.js";
import type { MmeCore } from "./core.js";
import type { EnbTable } from "./enb-table.js";
import type { AdmissionControl } from "../admission/admission-control.js";
import type { Handover } from "./handover.js";
import type { NasPath } from "./nas-path.js";
import type { Procedures } from "./procedures.js";
import type { Origin } from "./relay.js";
import { type NasRequest, type RequestReader } from "./request.js";
import type { MmeMessage } from "./routes.js";
import { opensProcedure } from "../admission/opening-nas.js";
import type { Counter } from "../../kernel/instruments.js";
import type { WorkQueue } from "../admission/work-queue.js";
import { mmeMetrics } from "../metrics.js";
import { Rank } from "../admission/waiting-line.js";

export interface S1Pieces {
  readonly enbs: EnbTable;
  readonly connections: Connections;
  readonly reader: RequestReader;
  readonly admission: AdmissionControl<NasRequest>;
  readonly queue: WorkQueue;
  readonly path: NasPath;
  readonly procedures: Procedures;
  readonly handover: Handover;
}

function isSameRequest(
  codec: Codec<NasBodies>,
  { nas: one }: NasRequest,
  { nas: other }: NasRequest,
): boolean {
  if (one.body === undefined || other.body === undefined) return false;
  return (
    Buffer.compare(codec.encode(one.kind, one.body), codec.encode(other.kind, other.body)) === 0
  );
}

/** Sorts what eNodeBs send: requests go to admission control, and the rest to their connections. */
export class S1Inbox {
  private readonly followUpsDropped: Counter;

  constructor(
    private readonly core: MmeCore,
    private readonly pieces: S1Pieces,
  ) {
    this.followUpsDropped = core.env.instruments.counter(mmeMetrics.followUpsDropped);
  }

  receive(origin: Origin, pdu: MmeMessage): void {
    const { enbs, admission, reader } = this.pieces;
    const { routes, messenger } = this.core;
    const { source: enb, via } = origin;
    if (pdu.kind === "s1SetupRequest" && enb === via) return enbs.onSetupRequest(enb, pdu.body);
    if (enb === via && !enbs.has(enb)) {
      messenger.discard("unexpected");
      if (pdu.kind === "errorIndication") return;
      const cause = S1Cause.wrongState;
      return routes.send(enb, "errorIndication", { cause });
    }
    switch (pdu.kind) {
      case "initialUeMessage": {
        const request = reader.initial(origin, pdu.body);
        return request ? admission.arrive(request) : messenger.discard("malformed");
      }
      case "uplinkNasTransport":
        return this.onUplinkNas(enb, pdu.body);
      case "reset":
        return this.onReset(enb, pdu.body);
      case "enbConfigurationUpdate":
        return routes.send(enb, "enbConfigurationUpdateAcknowledge", {});
      case "resetAcknowledge":
      case "nasNonDeliveryIndication":
        return;
      default:
        return this.followUp(() => this.onFollowUp(enb, pdu));
    }
  }

  /** Any later message of a procedure: free, unless the scenario prices it. */
  private followUp(run: () => void): void {
    const { env, network } = this.core;
    const cost = network.mme.costs.followUp;
    if (cost === 0) return run();
    const job = { cost, arrivedMs: env.clock.nowMs, rank: Rank.underWay, run, drop: this.onDrop };
    if (!this.pieces.queue.offer(job)) job.drop();
  }

  private readonly onDrop = (): void => this.followUpsDropped.add();

  private onUplinkNas(enb: string, message: NasTransport): void {
    const { path, admission, procedures, reader } = this.pieces;
    const connection = this.require(enb, message);
    const nas = connection && path.read(connection, message.nas);
    if (connection === undefined || nas === undefined) return;
    if (!opensProcedure(nas)) return this.followUp(() => procedures.onFollowUp(connection, nas));
    const request = reader.later(connection, nas, message.nas);
    const { step } = connection;
    // TS 24.301 5.5.1.2.7: a repeated request changes nothing, but its accept may have been lost.
    if ("request" in step && isSameRequest(this.core.wire.uplinkNas, step.request, request)) {
      if (step.state === "accepting" || "bearer" in step) connection.retransmit?.();
      return;
    }
    const { procedure } = request;
    if (procedure === "attach" || procedure === "detach" || isSessionRequest(request)) {
      admission.arrive(request);
    } else this.core.messenger.discard("unexpected");
  }

  private onFollowUp(enb: string, { kind, body }: MmeMessage): void {
    const { connections, handover } = this.pieces;
    switch (kind) {
      case "initialContextSetupResponse":
      case "erabSetupResponse":
      case "ueCapabilityInfoIndication":
        return;
      case "initialContextSetupFailure":
      case "ueContextReleaseRequest": {
        const connection = this.require(enb, body);
        return connection && connections.release(connection, body.cause);
      }
      case "ueContextReleaseComplete":
      case "errorIndication": {
        if (kind === "errorIndication" && !isUnknownId(body.cause)) return;
        const connection = connections.named(enb, body);
        return connection && connections.close(connection);
      }
      case "handoverRequired": {
        const connection = this.require(enb, body);
        return connection && handover.onRequired(connection, body);
      }
      case "pathSwitchRequest":
        return this.disownUnless(handover.onPathSwitch(enb, body), enb, body);
      case "handoverRequestAcknowledge":
        return this.disownUnless(handover.onAcknowledge(enb, body), enb, body);
      case "handoverNotify": {
        const known = handover.onNotify(enb, body) || connections.named(enb, body) !== undefined;
        return this.disownUnless(known, enb, body);
      }
      default:
        return this.core.messenger.discard("unexpected");
    }
  }

  private onReset(enb: string, { connections: named = [] }: S1Bodies["reset"]): void {
    const { connections } = this.pieces;
    if (named.length === 0) connections.closeAllOf(enb);
    for (const ids of named) {
      const connection = connections.named(enb, ids);
      if (connection !== undefined) connections.close(connection);
    }
    this.core.routes.send(enb, "resetAcknowledge", { connections: named });
  }

  private require(enb: string, ids: UeIds): Connection | undefined {
    const connection = this.pieces.connections.named(enb, ids);
    this.disownUnless(connection !== undefined, enb, ids);
    return connection;
  }

  private disownUnless(known: boolean, enb: string, { enbUeId, mmeUeId }: UeIds): void {
    if (known) return;
    const cause = S1Cause.unknownMmeUeId;
    this.core.routes.send(enb, "errorIndication", { enbUeId, mmeUeId, cause });
  }
}
