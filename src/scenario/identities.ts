import type { Plmn } from "../protocol/identities.js";
import type { SubscriberRecord } from "../protocol/subscribers.js";
import type { Field } from "./source/field.js";

const IMSI_DIGITS = 15;

export interface IdentityRequest {
  readonly field: Field;
  readonly count: number;
  readonly imsi: string | undefined;
  readonly subscribers: readonly SubscriberRecord[] | undefined;
}

interface Span {
  readonly first: number;
  readonly last: number;
  readonly owner: IdentityRequest;
}

/** A leading 1 keeps apart IMSIs that differ only in their leading zeros. */
const toNumber = (imsi: string): number => Number(`1${imsi}`);
const toImsi = (number: number): string => String(number).slice(1);

function spansOf(owner: IdentityRequest): Span[] {
  const { field, count, imsi, subscribers } = owner;
  if (subscribers !== undefined) {
    return subscribers.map(({ imsi }) => ({ first: toNumber(imsi), last: toNumber(imsi), owner }));
  }
  if (imsi === undefined || count === 0) return [];
  if (Number(imsi) + count > 10 ** imsi.length) {
    field.at("imsi").error(`leaves no room for ${count} devices; start lower`);
  }
  return [{ first: toNumber(imsi), last: toNumber(imsi) + count - 1, owner }];
}

function reportOverlaps(sorted: readonly Span[]): void {
  const reported = new Set<IdentityRequest>();
  let furthest: Span | undefined;
  for (const span of sorted) {
    const { owner } = span;
    if (furthest !== undefined && span.first <= furthest.last && !reported.has(owner)) {
      reported.add(owner);
      const shared = `IMSI ${toImsi(span.first)} is also in the group ${furthest.owner.field.name}`;
      owner.field
        .at(owner.subscribers === undefined ? "imsi" : "subscribers")
        .error(`${shared}; give each device its own`);
    }
    if (furthest === undefined || span.last > furthest.last) furthest = span;
  }
}

/** The first IMSI of each group. Those that name none count up from MSIN 1, round the others. */
export function allotImsis(requests: readonly IdentityRequest[], { mcc, mnc }: Plmn): string[] {
  const taken = requests.flatMap(spansOf).sort((a, b) => a.first - b.first);
  reportOverlaps(taken);
  let next = toNumber((mcc + mnc).padEnd(IMSI_DIGITS, "0")) + 1;
  return requests.map(({ count, imsi, subscribers }) => {
    const given = subscribers?.[0]?.imsi ?? imsi;
    if (given !== undefined) return given;
    for (const { first, last } of taken) if (first < next + count && last >= next) next = last + 1;
    next += count;
    return toImsi(next - count);
  });
}
