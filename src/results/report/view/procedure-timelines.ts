import { STAGES, STEPS } from "../../../nodes/common/procedure-steps.js";
import { procedureMetrics } from "../../../nodes/metrics.js";
import { attemptedProcedures } from "../../procedure-result.js";
import type { Sampler } from "./sampler.js";
import type { Timeline } from "./schema.js";

/** The report also draws the second of these lines against the first. */
export const GOODPUT_LINES = { offered: "attempts", goodput: "succeeded" } as const;

function timelinesOf(sampler: Sampler, procedure: string): Timeline[] {
  const ended = (outcome: string): number[] =>
    sampler.rate(procedureMetrics.ended, { procedure, outcome });
  const meanWaits = (step: string): (number | null)[] =>
    sampler
      .distributions(procedureMetrics.step, { procedure, step })
      .map(({ count, mean }) => (count === 0 ? null : mean));
  return [
    {
      topic: "procedures",
      title: `Load and goodput of ${procedure}`,
      note: "A retry is a further attempt.",
      unit: "Procedures/s",
      lines: [
        { label: GOODPUT_LINES.offered, y: sampler.rate(procedureMetrics.started, { procedure }) },
        { label: "unanswered", y: ended("unanswered") },
        { label: GOODPUT_LINES.goodput, y: ended("succeeded") },
        { label: "rejected", y: ended("rejected") },
        { label: "aborted", y: ended("aborted") },
      ],
    },
    {
      topic: "procedures",
      title: `Where the time of ${procedure} went`,
      note:
        procedure === "attach"
          ? "The mean wait for each message. If all grow alike, the MME gave way. If authentication grows alone, the HSS did; if accept does, the gateways."
          : "The mean wait for each of the MME's messages.",
      unit: "Wait (ms)",
      lines: STEPS.map((step) => ({ label: step, y: meanWaits(step) })),
    },
    {
      topic: "procedures",
      title: `Where ${procedure} waits`,
      note: "Procedures under way, by the last step that they reached.",
      unit: "Procedures",
      lines: (procedure === "attach" ? STAGES : []).map((after) => ({
        label: `after ${after}`,
        y: sampler.mean(procedureMetrics.waiting, { procedure, after }),
      })),
    },
  ];
}

export function procedureTimelines(sampler: Sampler): Timeline[] {
  return attemptedProcedures(sampler.measured).flatMap((name) => timelinesOf(sampler, name));
}
