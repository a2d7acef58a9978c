import type { Admission, MmeRequest, Random } from "../api.js";

/** In the order in which they are served. `answers` are what 3GPP spares, such as paging responses. */
export const KINDS = ["answers", "calls", "signalling", "machines"] as const;
export type Kind = (typeof KINDS)[number];

/** Nobody is kept for longer, since a service request times out after 5 s. */
export const WAIT_MS_MAX = 3_000;
const BACKOFF_MS = { min: 2_000, max: 6_000 };

/** The requests that wait for an MME. */
export interface Backlog {
  admit(request: MmeRequest): Admission | undefined;
  onQueueChange(): void;
  /** How long it would take to serve those of one kind, or by default all. */
  waitMs(kind?: Kind): number;
}

export function kindOf({ exempt, lowPriority, cause }: MmeRequest): Kind {
  if (exempt) return "answers";
  if (lowPriority || cause === "delay-tolerant") return "machines";
  return cause === "mo-signalling" ? "signalling" : "calls";
}

/** The standard answer that brings the device back soonest. */
export function refusalOf({ cause, secured }: MmeRequest, random: Random): Admission {
  if (cause === "delay-tolerant") return { action: "release" };
  // A timer in an unprotected reject would cost the device 15 min. Without one it waits 10 s.
  if (!secured) return { action: "reject" };
  return { action: "reject", backoffMs: random.between(BACKOFF_MS.min, BACKOFF_MS.max) };
}
