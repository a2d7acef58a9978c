// What went wrong at an external MME, with likely causes, for the terminal and the report.
import {
  adviceOnReject,
  adviceOnSilence,
  nameOfReject,
  STAGE_NAMES,
} from "../nodes/common/diagnosis.js";
import { STAGES } from "../nodes/common/procedure-steps.js";
import { formatCount } from "./format.js";
import type { ProcedureResult, VariantResult } from "./summary.js";

const MME_SHARE_MIN = 0.02;

function ofProcedure(name: string, procedure: ProcedureResult): string[] {
  const { rejects, stoppedAfter, succeeded, unanswered, aborted } = procedure;
  const rejected = Object.entries(rejects).map(
    ([cause, count]) =>
      `${name}: ${formatCount(count)} rejected (${nameOfReject(cause)}). ${adviceOnReject(cause)}`,
  );
  const stops = STAGES.flatMap((stage) => {
    const count = stoppedAfter[stage];
    return count === undefined ? [] : { stage, count };
  });
  const [most] = stops.toSorted((a, b) => b.count - a.count);
  if (most === undefined) return rejected;
  const counts = stops.map(
    ({ stage, count }) => `${formatCount(count)} after ${STAGE_NAMES[stage]}`,
  );
  // The MME needs nobody else to go on from an Authentication Response.
  const isMmeItself = (stoppedAfter.authentication ?? 0) > MME_SHARE_MIN * most.count;
  const advice = adviceOnSilence(name, isMmeItself ? "authentication" : most.stage, succeeded > 0);
  const wasCutOff = aborted > unanswered + procedure.pending;
  return [
    ...rejected,
    `${name} stopped with no answer: ${counts.join(", ")}. ${wasCutOff ? "" : advice}`.trim(),
  ];
}

export function findingsOf({ externalMme, procedures = {}, mme }: VariantResult): string[] {
  if (externalMme === undefined) return [];
  const { s1Losses, errorIndications } = externalMme;
  const troubled = Object.entries(procedures).filter(
    // What had only just begun when the run ended says nothing of the MME.
    ([, { rejected }]) => rejected > 0 || mme.dropped > 0,
  );
  return [
    ...(s1Losses > 0
      ? [
          `S1 was lost ${formatCount(s1Losses)} times, counting each eNodeB. The MME restarted, or could not be reached.`,
        ]
      : []),
    ...troubled.flatMap(([name, procedure]) => ofProcedure(name, procedure)),
    ...(errorIndications > 0
      ? [
          `The MME sent ${formatCount(errorIndications)} Error Indications. The eNodeBs' logs have their causes.`,
        ]
      : []),
  ];
}
