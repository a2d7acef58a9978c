// The values of NAS information elements, from TS 24.301 9.9.

export const EmmCause = {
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
/** The number of both EEA2 and EIA2. */
export const AES_ALGORITHM = 2;
/** The UE network capability of a UE that has EEA2 and EIA2. */
export const AES_CAPABILITY = 0x2020;
export const DEFAULT_QCI = 9;
