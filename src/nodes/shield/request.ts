import { causeNamed } from "../../protocol/access.js";
import type { Codec } from "../../protocol/messages/codec.js";
import type { NasBodies } from "../../protocol/messages/nas.js";
import type { InitialUeMessage } from "../../protocol/messages/s1.js";
import { AttachType } from "../../protocol/nas-values.js";
import { timersMs } from "../../protocol/timers.js";
import type { AdmissionRequest } from "../admission/admission-control.js";
import {
  claimedIdentity,
  isExempt,
  isLowPriority,
  PROCEDURE_OF,
  readFirstNas,
} from "../admission/opening-nas.js";
import type { Association } from "./association.js";

/** In the order in which they are served. */
export const CLASSES = ["emergency", "paging", "service", "signalling", "low"] as const;
export type RequestClass = (typeof CLASSES)[number];

/** An Initial UE Message in the shield's hands. */
export interface HeldRequest extends AdmissionRequest {
  readonly association: Association;
  readonly enbUeId: number;
  readonly pdu: Uint8Array;
  readonly class: RequestClass;
  /** Of the PDN request inside an attach. */
  readonly pti: number;
}

export interface ReadingAids {
  readonly uplinkNas: Codec<NasBodies>;
  readonly nowMs: number;
  deviceOf(imsi: string): number | undefined;
}

type Traits = Pick<HeldRequest, "cause" | "procedure" | "lowPriority">;

function classOf({ cause, procedure, lowPriority }: Traits, isEmergency: boolean): RequestClass {
  if (isEmergency || cause === "emergency" || cause === "high-priority") return "emergency";
  if (cause === "mt-access") return "paging";
  if (lowPriority || cause === "delay-tolerant") return "low";
  return procedure === "service-request" ? "service" : "signalling";
}

/** A NAS message that the shield does not know goes by its establishment cause. */
export function requestOf(
  association: Association,
  initial: InitialUeMessage,
  pdu: Uint8Array,
  aids: ReadingAids,
): HeldRequest {
  const nas = readFirstNas(aids.uplinkNas, initial.nas);
  const cause = causeNamed(initial.establishmentCause);
  const attach = nas?.kind === "attachRequest" ? nas.body : undefined;
  const guessed = cause === "mo-signalling" ? "tau" : "service-request";
  const procedure = nas ? PROCEDURE_OF[nas.kind] : guessed;
  // A device sends the indicator only to an MME that takes it, but always gives the cause.
  const lowPriority = cause === "delay-tolerant" || (nas !== undefined && isLowPriority(nas));
  return {
    procedure,
    lowPriority,
    // A reject would not answer a message that is unknown.
    exempt: nas === undefined || isExempt(nas, cause),
    secured: false,
    cause,
    apn: attach?.pdnConnectivityRequest.apn,
    device: attach?.imsi === undefined ? undefined : aids.deviceOf(attach.imsi),
    sTmsi: nas ? claimedIdentity(nas, initial) : (initial.sTmsi ?? null),
    enb: association.enb,
    arrivedMs: aids.nowMs,
    isInitial: true,
    extensions: undefined,
    association,
    enbUeId: initial.enbUeId,
    pdu,
    class: classOf({ cause, procedure, lowPriority }, attach?.attachType === AttachType.emergency),
    pti: attach?.pdnConnectivityRequest.pti ?? 0,
  };
}

/** False once its eNodeB has given the connection up. */
export function isWanted(request: HeldRequest): boolean {
  return request.association.held.get(request.enbUeId) === request;
}

/** The device's own timer: T3417 for a service request, and else T3410, T3421 or T3430. */
export function patienceMsOf({ procedure }: Pick<HeldRequest, "procedure">): number {
  return procedure === "service-request" ? timersMs.T3417 : timersMs.T3410;
}
