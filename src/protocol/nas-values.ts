// The values of NAS information elements, from TS 24.301 9.9.

export const EmmCause = {
  imsiUnknownInHss: 2,
  illegalUe: 3,
  illegalMe: 6,
  epsNotAllowed: 7,
  epsAndNonEpsNotAllowed: 8,
  identityNotDerived: 9,
  implicitlyDetached: 10,
  plmnNotAllowed: 11,
  trackingAreaNotAllowed: 12,
  roamingNotAllowed: 13,
  epsNotAllowedInPlmn: 14,
  noSuitableCells: 15,
  networkFailure: 17,
  esmFailure: 19,
  macFailure: 20,
  synchFailure: 21,
  congestion: 22,
  capabilitiesMismatch: 23,
  securityModeRejected: 24,
  nonEpsAuthentication: 26,
  noBearerContext: 40,
} as const;

export const EsmCause = {
  insufficientResources: 26,
  unknownApn: 27,
  regularDeactivation: 36,
  networkFailure: 38,
  invalidBearer: 43,
  lastPdn: 49,
  bearerLimit: 65,
} as const;

export const AttachType = { eps: 1, emergency: 6 } as const;
export const UpdateType = { trackingArea: 0, periodic: 3 } as const;
/** As the MME sends it. A UE always sends 1, an EPS detach. */
export const DetachType = { reattachRequired: 1, reattachNotRequired: 2 } as const;

/** The key set identifier of a UE that has no keys. */
export const NO_KEY = 7;
export const IdentityType = { imsi: 1, imei: 2, imeisv: 3, tmsi: 4 } as const;

/** The ciphering algorithms that stormbed has, by their numbers. The first is preferred. */
export const Ciphering = { eea2: 2, eea0: 0 } as const;
export type CipheringName = keyof typeof Ciphering;
/** The only integrity algorithm. */
export const EIA2 = 2;

/** The first two octets of the UE network capability of a UE that offers one cipher, and EIA2. */
export function capabilityWith(ciphering: number): number {
  return (0x8000 >> ciphering) | (0x80 >> EIA2);
}

/** Undefined if the UE and stormbed have no pair of algorithms in common. */
export function cipheringFor(capability: number): number | undefined {
  const offers = (one: number): boolean =>
    (capability & capabilityWith(one)) === capabilityWith(one);
  return offers(Ciphering.eea2)
    ? Ciphering.eea2
    : offers(Ciphering.eea0)
      ? Ciphering.eea0
      : undefined;
}

export const DEFAULT_QCI = 9;
/** Conversational voice. */
export const DEDICATED_QCI = 1;
