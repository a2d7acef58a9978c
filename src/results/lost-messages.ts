import type { VariantResult } from "./summary.js";

interface LostMessages {
  readonly label: string;
  readonly read: (result: VariantResult) => number;
}

function discarded(key: keyof NonNullable<VariantResult["discarded"]>): LostMessages["read"] {
  return (result) => result.discarded?.[key] ?? NaN;
}

/** What went missing without being dropped by a queue, as the terminal and the report name it. */
export const LOST_MESSAGES: readonly LostMessages[] = [
  {
    label: "Received but never served",
    read: ({ mme, shield }) => mme.unserved + (shield?.unserved ?? 0),
  },
  { label: "Lost on a link", read: discarded("lost") },
  { label: "Malformed", read: discarded("malformed") },
  { label: "Out of turn", read: discarded("unexpected") },
  { label: "Failed the integrity check", read: discarded("integrity") },
  { label: "Over a bound", read: discarded("overflow") },
];
