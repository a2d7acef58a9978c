// EMM and ESM (TS 24.301 8), without the security header. A timer holds its octet of TS 24.008.
// Only protobuf carries `extensions`.
import type { Message } from "./codec.js";
import type { Empty, Extension, Guti, Tai } from "./common.js";

interface Extensible {
  readonly extensions?: readonly Extension[];
}

/** It has one of `imsi` and `oldGuti`. */
export interface AttachRequest extends Extensible {
  readonly attachType: number;
  readonly ksi: number;
  readonly imsi?: string;
  readonly oldGuti?: Guti;
  /** The EEA bits in the high octet, and the EIA bits in the low. */
  readonly ueNetworkCapability: number;
  readonly pdnConnectivityRequest: PdnConnectivityRequest;
  readonly lowPriority?: boolean;
  readonly knowsExtendedT3412?: boolean;
}

/** What an attach and a tracking area update grant. */
export interface RegistrationAccept {
  readonly t3412?: number;
  readonly t3412Extended?: number;
  readonly tais?: readonly Tai[];
  readonly guti?: Guti;
  /** The network takes an Extended Service Request for packet services. */
  readonly takesExtendedServiceRequest?: boolean;
}

export interface AttachAccept extends RegistrationAccept {
  readonly t3412: number;
  readonly tais: readonly Tai[];
  readonly activateDefaultBearerRequest: ActivateDefaultBearerRequest;
}

export interface EmmReject extends Extensible {
  readonly emmCause: number;
  readonly t3346?: number;
}

export interface AttachReject extends EmmReject {
  readonly pdnConnectivityReject?: EsmReject;
}

/** A UE's has `ksi`, and one of `guti` and `imsi`. The network's may have `emmCause`. */
export interface DetachRequest {
  readonly detachType: number;
  readonly switchOff?: boolean;
  readonly ksi?: number;
  readonly guti?: Guti;
  readonly imsi?: string;
  readonly emmCause?: number;
}

export interface TrackingAreaUpdateRequest extends Extensible {
  readonly updateType: number;
  readonly ksi: number;
  readonly oldGuti: Guti;
  readonly active?: boolean;
  readonly ueNetworkCapability?: number;
  readonly lowPriority?: boolean;
}

/** For packet services. The plain Service Request is a security header and no more. */
export interface ExtendedServiceRequest extends Extensible {
  readonly ksi: number;
  readonly mTmsi: number;
  readonly lowPriority?: boolean;
}

export interface GutiReallocationCommand {
  readonly guti: Guti;
  readonly tais?: readonly Tai[];
}

export interface AuthenticationRequest {
  readonly ksi: number;
  readonly rand: Uint8Array;
  readonly autn: Uint8Array;
}

export interface AuthenticationFailure {
  readonly emmCause: number;
  readonly auts?: Uint8Array;
}

/** One at most. With none, the UE has no identity of the type that was asked for. */
export interface IdentityResponse {
  readonly imsi?: string;
  readonly imei?: string;
  readonly imeisv?: string;
  readonly tmsi?: number;
}

export interface SecurityModeCommand {
  readonly cipheringAlgorithm: number;
  readonly integrityAlgorithm: number;
  readonly ksi: number;
  /** Its first two octets. */
  readonly replayedUeCapability: number;
  readonly wantsImeisv?: boolean;
}

/** For IPv4. */
export interface PdnConnectivityRequest {
  readonly pti: number;
  readonly apn?: string;
  readonly emergency?: boolean;
  /** The ESM information transfer flag: the UE gives its APN once security runs. */
  readonly withholdsApn?: boolean;
  readonly lowPriority?: boolean;
}

export interface EsmInformationResponse {
  readonly pti: number;
  readonly apn?: string;
}

export interface PdnDisconnectRequest {
  readonly pti: number;
  readonly linkedBearerId: number;
}

export interface BearerResourceAllocationRequest extends PdnDisconnectRequest {
  readonly qci: number;
  readonly lowPriority?: boolean;
}

export interface EsmReject extends Extensible {
  readonly pti: number;
  readonly esmCause: number;
  readonly t3396?: number;
}

/** The header of what the network says about a bearer. `pti` is 0 unless the UE asked. */
export interface BearerCommand {
  readonly pti: number;
  readonly bearerId: number;
}

export interface ActivateDefaultBearerRequest extends BearerCommand {
  readonly qci: number;
  readonly apn: string;
  /** Absent for a PDN of IPv6 alone. */
  readonly ipv4Address?: number;
}

export interface ActivateDedicatedBearerRequest extends BearerCommand {
  readonly linkedBearerId: number;
  readonly qci: number;
}

export interface BearerAccept {
  readonly bearerId: number;
}

export interface NasBodies {
  attachRequest: AttachRequest;
  attachAccept: AttachAccept;
  /** Of the Activate Default EPS Bearer Context Accept inside. */
  attachComplete: BearerAccept;
  attachReject: AttachReject;
  detachRequest: DetachRequest;
  detachAccept: Empty;
  trackingAreaUpdateRequest: TrackingAreaUpdateRequest;
  trackingAreaUpdateAccept: RegistrationAccept;
  trackingAreaUpdateComplete: Empty;
  trackingAreaUpdateReject: EmmReject;
  extendedServiceRequest: ExtendedServiceRequest;
  serviceReject: EmmReject;
  gutiReallocationCommand: GutiReallocationCommand;
  gutiReallocationComplete: Empty;
  authenticationRequest: AuthenticationRequest;
  authenticationResponse: { readonly res: Uint8Array };
  authenticationReject: Empty;
  authenticationFailure: AuthenticationFailure;
  identityRequest: { readonly identityType: number };
  identityResponse: IdentityResponse;
  securityModeCommand: SecurityModeCommand;
  securityModeComplete: { readonly imeisv?: string };
  securityModeReject: { readonly emmCause: number };
  emmStatus: { readonly emmCause: number };
  emmInformation: Extensible;

  activateDefaultBearerRequest: ActivateDefaultBearerRequest;
  activateDefaultBearerAccept: BearerAccept;
  activateDedicatedBearerRequest: ActivateDedicatedBearerRequest;
  activateDedicatedBearerAccept: BearerAccept;
  modifyBearerRequest: BearerCommand & { readonly qci?: number };
  modifyBearerAccept: BearerAccept;
  deactivateBearerRequest: BearerCommand & { readonly esmCause: number };
  deactivateBearerAccept: BearerAccept;
  pdnConnectivityRequest: PdnConnectivityRequest;
  pdnConnectivityReject: EsmReject;
  pdnDisconnectRequest: PdnDisconnectRequest;
  pdnDisconnectReject: EsmReject;
  bearerResourceAllocationRequest: BearerResourceAllocationRequest;
  bearerResourceAllocationReject: EsmReject;
  esmInformationRequest: { readonly pti: number };
  esmInformationResponse: EsmInformationResponse;
  esmStatus: BearerCommand & { readonly esmCause: number };
}

export type NasMessage = Message<NasBodies>;
