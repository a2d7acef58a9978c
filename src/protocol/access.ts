/** The RRC establishment causes, in the order of their numbers. */
export const ACCESS_CAUSES = [
  "emergency",
  "high-priority",
  "mt-access",
  "mo-signalling",
  "mo-data",
  "delay-tolerant",
  "mo-voice-call",
  "mo-exception-data",
] as const;
export type AccessCause = (typeof ACCESS_CAUSES)[number];

/** The S1AP overload actions, in the order of their numbers. */
export const OVERLOAD_ACTIONS = [
  "reject-non-emergency-mo-dt",
  "reject-rrc-cr-signalling",
  "permit-emergency-sessions-and-mobile-terminated-services-only",
  "permit-high-priority-sessions-and-mobile-terminated-services-only",
  "reject-delay-tolerant-access",
  "permit-high-priority-sessions-and-exception-reporting-and-mobile-terminated-services-only",
  "not-accept-mo-data-or-delay-tolerant-access-from-cp-ciot",
] as const;
export type OverloadAction = (typeof OVERLOAD_ACTIONS)[number];

/** The values that SIB2 can carry (TS 36.331). There is no factor of 1: leave the barring out. */
export const BARRING_FACTORS = [
  0, 0.05, 0.1, 0.15, 0.2, 0.25, 0.3, 0.4, 0.5, 0.6, 0.7, 0.75, 0.8, 0.85, 0.9, 0.95,
] as const;
export const BARRING_TIMES_S = [4, 8, 16, 32, 64, 128, 256, 512] as const;
export const WAIT_TIME_S_MAX = 16;
export const EXTENDED_WAIT_TIME_S_MAX = 1_800;

export function causeNamed(cause: number): AccessCause {
  return ACCESS_CAUSES[cause] ?? "mo-data";
}

export function causeNumbered(cause: AccessCause): number {
  return ACCESS_CAUSES.indexOf(cause);
}

/** Undefined for a name that a scheme has made up. */
export function actionNumbered(action: OverloadAction): number | undefined {
  return OVERLOAD_ACTIONS.includes(action) ? OVERLOAD_ACTIONS.indexOf(action) : undefined;
}

const allBut = (...permitted: AccessCause[]): AccessCause[] =>
  ACCESS_CAUSES.filter((cause) => !permitted.includes(cause));

/** By the number of the action. The last binds only control-plane CIoT UEs, and we have none. */
const REJECTED: readonly (readonly AccessCause[])[] = [
  ["mo-data", "mo-voice-call", "delay-tolerant"],
  ["mo-data", "mo-signalling", "mo-voice-call", "delay-tolerant"],
  allBut("emergency", "mt-access"),
  allBut("high-priority", "mt-access"),
  ["delay-tolerant"],
  allBut("high-priority", "mo-exception-data", "mt-access"),
  [],
];

/** Whether an Overload Start with this action names the access (TS 36.413 8.7.6). */
export function overloadNames(action: number, cause: AccessCause): boolean {
  return REJECTED[action]?.includes(cause) ?? false;
}

/** The same, by the action's name. */
export function overloadRejects(action: OverloadAction, cause: AccessCause): boolean {
  return REJECTED[OVERLOAD_ACTIONS.indexOf(action)]?.includes(cause) ?? false;
}
