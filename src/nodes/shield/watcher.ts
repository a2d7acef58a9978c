import {
  type ResetAcknowledge,
  S1Cause,
  type S1Message,
  type UeIds,
} from "../../protocol/messages/s1.js";
import type { Wire } from "../../protocol/messages/wire.js";
import { EmmCause } from "../../protocol/nas-values.js";
import {
  SecurityHeader,
  securityHeaderOf,
  withoutCheck,
} from "../../protocol/security/nas-security.js";
import type { Association } from "./association.js";
import type { Flow } from "./flows.js";
import type { Throttle } from "./throttle.js";

export function idsOf({ body }: S1Message): Partial<UeIds> {
  return body as Partial<UeIds>;
}

function flowNamed({ flows }: Association, { enbUeId, mmeUeId }: Partial<UeIds>): Flow | undefined {
  if (enbUeId !== undefined) return flows.get(enbUeId);
  // Few MMEs ever name a UE by their own id alone, and an association has few flows at a time.
  for (const flow of mmeUeId === undefined ? [] : flows.values()) {
    if (flow.mmeUeId === mmeUeId) return flow;
  }
  return undefined;
}

/** Reads from the messages that pass how far each procedure has come. */
export class Watcher {
  constructor(
    private readonly throttle: Pick<Throttle, "flows" | "queue">,
    private readonly wire: Pick<Wire, "downlinkNas">,
  ) {}

  uplink(association: Association, message: S1Message): void {
    const { flows } = this.throttle;
    const { kind, body } = message;
    if (kind === "s1SetupRequest") return this.forgetAll(association);
    if (kind === "reset") return this.onReset(association, body);
    if (kind === "ueContextReleaseRequest") {
      return flows.onReleaseRequest(association, body.enbUeId, body.mmeUeId);
    }
    if (kind !== "uplinkNasTransport" && kind !== "errorIndication") return;
    const flow = flowNamed(association, body);
    if (flow === undefined) return;
    if (kind === "errorIndication") flows.end(flow, "dropped");
    else flows.onUplink(flow);
  }

  downlink(association: Association, message: S1Message): void {
    const { flows } = this.throttle;
    const { kind, body } = message;
    if (kind === "reset") return this.onReset(association, body);
    const flow = flowNamed(association, idsOf(message));
    if (flow === undefined) return;
    switch (kind) {
      case "downlinkNasTransport":
        flow.mmeUeId = body.mmeUeId;
        return flows.onDownlink(flow, this.readNas(flow, body.nas));
      case "initialContextSetupRequest":
        return flows.onLastAnswer(flow, kind, "served");
      case "ueContextReleaseCommand": {
        if (flow.isCongested || body.cause === S1Cause.controlProcessingOverload) {
          return flows.onLastAnswer(flow, kind, "rejected");
        }
        const wasAnswered = flow.waitsFor === "device" || flow.procedure === "detach";
        return flows.onLastAnswer(flow, kind, wasAnswered ? "served" : "dropped");
      }
      case "errorIndication":
        return flows.end(flow, "dropped");
      default:
        return;
    }
  }

  forgetAll(association: Association): void {
    const hadRequests = association.held.size > 0;
    association.held.clear();
    if (hadRequests) this.throttle.queue.purge();
    this.throttle.flows.forget("dropped", association);
  }

  private onReset(association: Association, { connections = [] }: ResetAcknowledge): void {
    if (connections.length === 0) return this.forgetAll(association);
    for (const ids of connections) {
      if (ids.enbUeId !== undefined) association.held.delete(ids.enbUeId);
      const flow = flowNamed(association, ids);
      if (flow !== undefined) this.throttle.flows.end(flow, "dropped");
    }
  }

  /** The kind of a NAS message, as far as it can be told with no key. */
  private readNas(flow: Flow, bytes: Uint8Array): string {
    const header = securityHeaderOf(bytes);
    const isClear = header === SecurityHeader.plain || header === SecurityHeader.integrity;
    const plain = isClear ? withoutCheck(bytes) : undefined;
    if (plain === undefined)
      return header === SecurityHeader.integrityNewContext ? "security" : "ciphered";
    const { kind, body } = this.wire.downlinkNas.decode(plain);
    if ("emmCause" in body && body.emmCause === EmmCause.congestion) flow.isCongested = true;
    return kind;
  }
}
