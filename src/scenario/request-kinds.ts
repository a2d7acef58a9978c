import type { RequestKind } from "../nodes/hooks/scheme.js";
import type { Priority, Procedure } from "../nodes/settings.js";
import type { AccessCause } from "../protocol/access.js";
import type { PlannedGroup } from "./groups.js";
import type { TrafficPlan } from "./plan.js";

/** TS 24.301 annex D. */
function causeOf(priority: Priority, procedure: Procedure): AccessCause {
  if (procedure === "trigger") return "mt-access";
  if (priority === "emergency") return "emergency";
  if (priority === "high") return "high-priority";
  if (priority === "low" && procedure !== "detach") return "delay-tolerant";
  return ["attach", "tau", "detach"].includes(procedure) ? "mo-signalling" : "mo-data";
}

export function requestKind(priority: Priority, procedure: Procedure): RequestKind {
  return { priority, procedure, cause: causeOf(priority, procedure) };
}

/** What a group's devices will send. One with no traffic, or that moves, sends updates. */
export function requestKindsOf(
  { settings, traffic: entries }: PlannedGroup,
  traffic: readonly (TrafficPlan | undefined)[],
): RequestKind[] {
  const { count, priority, start, moveEveryMs } = settings;
  if (count === 0) return [];
  const kinds = entries.flatMap(({ keys }, index) => {
    const procedures = traffic[index]?.procedures ?? [];
    const attaches = start === "detached" && procedures.some((each) => each !== "trigger");
    return [...procedures, ...(attaches ? (["attach"] as const) : [])].map((procedure) =>
      requestKind(keys.priority ?? priority, procedure),
    );
  });
  const updates = kinds.length === 0 || moveEveryMs !== undefined;
  return updates ? [...kinds, requestKind(priority, "tau")] : kinds;
}
