// S1-MME (TS 36.413 9.1), with the elements that a node acts on or that differ between UEs.
import type { Message } from "./codec.js";
import type { Empty, Extension, Gummei, PlmnId, SchemeBodies, STmsi, Tai } from "./common.js";

/** The first cause of each group. A cause is that and its index in the group's enumeration. */
export const CauseGroup = {
  radioNetwork: 0,
  nas: 100,
  misc: 200,
  protocol: 300,
  transport: 400,
} as const;

export const S1Cause = {
  unspecified: 0,
  successfulHandover: 2,
  unknownTargetId: 11,
  unknownMmeUeId: 13,
  unknownEnbUeId: 14,
  unknownPairOfUeIds: 15,
  userInactivity: 20,
  radioConnectionLost: 21,
  x2HandoverTriggered: 35,
  normalRelease: 100,
  authenticationFailure: 101,
  detach: 102,
  controlProcessingOverload: 200,
  unknownPlmn: 205,
  transferSyntaxError: 300,
  abstractSyntaxErrorReject: 301,
  abstractSyntaxErrorNotify: 302,
  wrongState: 303,
  falselyConstructed: 305,
} as const;

/** Only an Error Indication with such a cause ends the connection that it names (TS 36.413 10.6). */
export function isUnknownId(cause: number | undefined): boolean {
  const { unknownMmeUeId, unknownEnbUeId, unknownPairOfUeIds } = S1Cause;
  return cause === unknownMmeUeId || cause === unknownEnbUeId || cause === unknownPairOfUeIds;
}

/** What the two ends of S1 call one UE's connection. Either may be 0. */
export interface UeIds {
  readonly enbUeId: number;
  readonly mmeUeId: number;
}

export interface Caused {
  readonly cause: number;
}

/** The TAI, and the 28 bits of the ECGI in the same PLMN. */
export interface Location extends Tai {
  readonly cellIdentity: number;
}

export interface S1SetupRequest {
  readonly plmn: PlmnId;
  /** Sent as a macro eNB ID. */
  readonly enbId: number;
  readonly enbName?: string;
  /** Each supported area, once for each PLMN that it broadcasts. */
  readonly tais: readonly Tai[];
  /** 320, 640, 1280 or 2560. */
  readonly defaultPagingDrxMs?: number;
}

/** Every combination of the three. */
export interface ServedGummeis {
  readonly plmns: readonly PlmnId[];
  readonly mmeGroups: readonly number[];
  readonly mmeCodes: readonly number[];
}

export interface S1SetupResponse {
  readonly mmeName?: string;
  readonly servedGummeis: readonly ServedGummeis[];
  readonly relativeCapacity: number;
}

export interface SetupFailure extends Caused {
  /** 1, 2, 5, 10, 20 or 60. */
  readonly timeToWaitS?: number;
}

export interface InitialUeMessage extends Location {
  readonly enbUeId: number;
  readonly nas: Uint8Array;
  /** An index into `ACCESS_CAUSES`, or past its end for a newer cause. */
  readonly establishmentCause: number;
  readonly sTmsi?: STmsi;
  readonly gummei?: Gummei;
}

export interface NasTransport extends UeIds {
  readonly nas: Uint8Array;
}

/** One end of a bearer's tunnel. There is no user plane, so the codec supplies the address. */
export interface Tunnel {
  readonly erabId: number;
  readonly teid: number;
}

export interface ErabToSetUp extends Tunnel {
  readonly qci: number;
  /** Mandatory in an E-RAB Setup Request. */
  readonly nas?: Uint8Array;
}

export interface ErabToModify {
  readonly erabId: number;
  readonly qci: number;
  readonly nas: Uint8Array;
}

export interface ErabCause extends Caused {
  readonly erabId: number;
}

export interface InitialContextSetupRequest extends UeIds {
  readonly erabs: readonly ErabToSetUp[];
  /** K_eNB. */
  readonly securityKey: Uint8Array;
  /** Extension, on protobuf only: another MME has delegated the connection that had this id. */
  readonly replacedMmeUeId?: number;
}

export interface ErabSetupResponse extends UeIds {
  readonly erabs?: readonly Tunnel[];
  readonly failedErabs?: readonly ErabCause[];
}

export interface ErabChangeResponse extends UeIds {
  readonly erabIds?: readonly number[];
  readonly failedErabs?: readonly ErabCause[];
}

export interface ErabReleaseCommand extends UeIds {
  readonly erabs: readonly ErabCause[];
  readonly nas?: Uint8Array;
}

export interface UeContextReleaseCommand extends Caused {
  readonly mmeUeId: number;
  readonly enbUeId?: number;
}

export interface OverloadStop {
  /** Confines the message to these GUMMEIs. Without it, it covers the whole MME. */
  readonly gummeis?: readonly Gummei[];
}

export interface OverloadStart extends OverloadStop {
  /** An index into `OVERLOAD_ACTIONS`, or past its end for a newer action. */
  readonly action: number;
  /** From 1 to 99. Without it, all of the named traffic is rejected. */
  readonly trafficLoadReductionPercent?: number;
}

/** It has one of `sTmsi` and `imsi` or, on protobuf only, a group's address in `extensions`. */
export interface Paging {
  /** IMSI mod 1024. */
  readonly ueIdentityIndex: number;
  readonly sTmsi?: STmsi;
  readonly imsi?: string;
  /** Mandatory beside `sTmsi` or `imsi`. */
  readonly tais?: readonly Tai[];
  readonly extensions?: readonly Extension[];
}

export interface ResetAcknowledge {
  /** At most 256. Without it, the whole interface. */
  readonly connections?: readonly Partial<UeIds>[];
}

export interface ErrorIndication extends Partial<UeIds> {
  readonly cause?: number;
  /** From the criticality diagnostics: the message that it is about. */
  readonly procedureCode?: number;
  /** 0 initiating, 1 successful, 2 unsuccessful. */
  readonly triggeringMessage?: number;
  /** 0 reject, 1 ignore, 2 notify. */
  readonly procedureCriticality?: number;
}

export interface NextHop {
  readonly nextHopChainingCount: number;
  readonly nextHop: Uint8Array;
}

export interface PathSwitchAcknowledge extends UeIds, NextHop {
  readonly newMmeUeId?: number;
}

/** The messages that both wires carry. */
export interface S1apBodies {
  s1SetupRequest: S1SetupRequest;
  s1SetupResponse: S1SetupResponse;
  s1SetupFailure: SetupFailure;
  enbConfigurationUpdate: Partial<Omit<S1SetupRequest, "plmn" | "enbId">>;
  enbConfigurationUpdateAcknowledge: Empty;
  enbConfigurationUpdateFailure: SetupFailure;
  mmeConfigurationUpdate: Partial<S1SetupResponse>;
  mmeConfigurationUpdateAcknowledge: Empty;
  mmeConfigurationUpdateFailure: SetupFailure;
  overloadStart: OverloadStart;
  overloadStop: OverloadStop;
  reset: ResetAcknowledge & Caused;
  resetAcknowledge: ResetAcknowledge;
  errorIndication: ErrorIndication;
  s1Paging: Paging;

  initialUeMessage: InitialUeMessage;
  downlinkNasTransport: NasTransport;
  uplinkNasTransport: NasTransport & Location;
  nasNonDeliveryIndication: NasTransport & Caused;

  initialContextSetupRequest: InitialContextSetupRequest;
  initialContextSetupResponse: ErabSetupResponse & { readonly erabs: readonly Tunnel[] };
  initialContextSetupFailure: UeIds & Caused;
  ueContextModificationRequest: UeIds & { readonly securityKey?: Uint8Array };
  ueContextModificationResponse: UeIds;
  ueContextModificationFailure: UeIds & Caused;
  ueContextReleaseRequest: UeIds & Caused;
  ueContextReleaseCommand: UeContextReleaseCommand;
  ueContextReleaseComplete: UeIds;
  ueCapabilityInfoIndication: UeIds & { readonly radioCapability: Uint8Array };

  erabSetupRequest: UeIds & { readonly erabs: readonly ErabToSetUp[] };
  erabSetupResponse: ErabSetupResponse;
  erabModifyRequest: UeIds & { readonly erabs: readonly ErabToModify[] };
  erabModifyResponse: ErabChangeResponse;
  erabReleaseCommand: ErabReleaseCommand;
  erabReleaseResponse: ErabChangeResponse;

  /** `mmeUeId` is the source's. */
  pathSwitchRequest: UeIds & Location & { readonly erabs: readonly Tunnel[] };
  pathSwitchRequestAcknowledge: PathSwitchAcknowledge;
  pathSwitchRequestFailure: UeIds & Caused;
}

/** What one eNodeB tells another about a UE. The MME passes it on unread. */
export interface HandoverContainer {
  readonly rnti: number;
  readonly traced?: boolean;
  readonly erabIds?: readonly number[];
}

/** Only protobuf carries these. */
export interface S1HandoverBodies {
  handoverRequired: UeIds & { readonly targetCell: number; readonly container: HandoverContainer };
  handoverRequest: NextHop & { readonly mmeUeId: number; readonly container: HandoverContainer };
  handoverRequestAcknowledge: UeIds;
  handoverCommand: UeIds & { readonly targetCell: number };
  handoverPreparationFailure: UeIds & Caused;
  handoverNotify: UeIds & { readonly tac: number };
}

/** All that a link between an eNodeB and an MME carries. */
export interface S1Bodies extends S1apBodies, S1HandoverBodies, SchemeBodies {}

export type S1Message = Message<S1Bodies>;
