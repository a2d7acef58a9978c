// How a procedure's course is told from outside the MME.

/** The MME's messages that ask the device for something more. */
const QUESTIONS = ["identity", "authentication", "security-mode", "esm-information"] as const;
export type Question = (typeof QUESTIONS)[number];

/** Each is the wait for that message of the MME, from the device's last one. */
export const STEPS = [...QUESTIONS, "accept", "reject"] as const;
export type Step = (typeof STEPS)[number];

/** What the device has last sent: its request, or the answer to a question. */
export const STAGES = ["request", ...QUESTIONS] as const;
export type Stage = (typeof STAGES)[number];

export const OUTCOMES = ["succeeded", "rejected", "unanswered", "aborted"] as const;
export type Outcome = (typeof OUTCOMES)[number];

/** The device itself has refused a challenge or a security mode. */
export type Objection = "wrong-key" | "not-eps" | "sequence-number" | "algorithms";

/** `overload` is a release in place of an answer, and `detached` a detach by the network. */
export type RejectCause =
  `${"emm" | "esm"}-${number}` | Objection | "authentication" | "overload" | "detached";

export function isCongestion(cause: string | undefined): boolean {
  return cause === "emm-22" || cause === "esm-26" || cause === "overload";
}
