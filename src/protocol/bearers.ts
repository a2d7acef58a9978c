/** An EPS bearer. A default bearer is linked to itself, and stands for its PDN connection. */
export interface Bearer {
  readonly bearerId: number;
  readonly linkedBearerId: number;
  readonly apn: string;
}

/** Never changed in place, so that every device of a group can share its first list. */
export type Bearers = readonly Bearer[];

const FIRST_ID = 5;
const LAST_ID = 15;
export const BEARERS_MAX = LAST_ID - FIRST_ID + 1;

export function firstPdn(apn: string): Bearers {
  return [{ bearerId: FIRST_ID, linkedBearerId: FIRST_ID, apn }];
}

export function pdnOf(bearers: Bearers, apn: string): Bearer | undefined {
  return bearers.find((bearer) => bearer.apn === apn && bearer.bearerId === bearer.linkedBearerId);
}

export function freeBearerId(bearers: Bearers): number | undefined {
  for (let id = FIRST_ID; id <= LAST_ID; id++) {
    if (!bearers.some((bearer) => bearer.bearerId === id)) return id;
  }
  return undefined;
}

/** Removing a default bearer removes those linked to it. */
export function withoutBearer(bearers: Bearers, bearerId: number): Bearers {
  return bearers.filter((each) => each.bearerId !== bearerId && each.linkedBearerId !== bearerId);
}

/** Replaces any bearer with the same id and, if `added` is a default bearer, its APN's old PDN. */
export function withBearer(bearers: Bearers, added: Bearer): Bearers {
  const opensPdn = added.bearerId === added.linkedBearerId;
  const kept = withoutBearer(bearers, added.bearerId);
  return [...(opensPdn ? kept.filter((bearer) => bearer.apn !== added.apn) : kept), added];
}

/** The standardised QCIs with a guaranteed bit rate (TS 23.203 6.1.7.2). */
const GBR_QCIS = new Set([1, 2, 3, 4, 65, 66, 67, 71, 72, 73, 74, 75, 76, 82, 83, 84, 85]);

export function hasGuaranteedRate(qci: number | undefined): boolean {
  return qci !== undefined && GBR_QCIS.has(qci);
}
