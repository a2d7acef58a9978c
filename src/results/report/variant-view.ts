import type { Measurements } from "../../kernel/measurements.js";
import type { TraceEvent } from "../../kernel/node.js";
import type { VariantPlan } from "../../scenario/plan.js";
import type { Recording } from "../recording.js";
import { groupTimelines } from "./view/group-timelines.js";
import { mmeTimelines } from "./view/mme-timelines.js";
import { radioTimelines } from "./view/radio-timelines.js";
import { Sampler } from "./view/sampler.js";
import { schemeTimelines } from "./view/scheme-timelines.js";
import type { Line, VariantView } from "./view/schema.js";
import { setupOf } from "./view/setup.js";
import { testbedTimelines } from "./view/testbed-timelines.js";
import { topologyOf } from "./view/topology.js";
import { BACK_ENDS, hasExternalMme, hasShield } from "../../nodes/settings.js";
import { procedureTimelines } from "./view/procedure-timelines.js";
import { shieldTimelines } from "./view/shield-timelines.js";
import { backEndTimelines } from "./view/back-end-timelines.js";

export type { VariantView };

const LADDER_ARROWS_MAX = 200;

/** Keeps what the readout shows: whole numbers, or four digits. */
function rounded(values: Line["y"]): Line["y"] {
  return values.map((value) => {
    if (value === null || !Number.isFinite(value)) return null;
    return Math.abs(value) >= 1_000 ? Math.round(value) : Number(value.toPrecision(4));
  });
}

function roundedLine({ y, low, high, ...line }: Line): Line {
  return { ...line, y: rounded(y), ...(low && high && { low: rounded(low), high: rounded(high) }) };
}

interface ViewOptions {
  /** The device that `trace` follows. */
  readonly traceImsi?: string;
  /** The part of the recording to show, for a run that is still going on. */
  readonly measured?: Measurements;
}

export function viewVariant(
  plan: VariantPlan,
  recording: Recording,
  trace: readonly TraceEvent[] = [],
  { traceImsi, measured = recording }: ViewOptions = {},
): VariantView {
  const sampler = new Sampler(measured);
  const timelines = [
    ...mmeTimelines(sampler, plan.network),
    ...(hasExternalMme(plan.network) ? procedureTimelines(sampler) : []),
    ...(hasShield(plan.network) ? shieldTimelines(sampler) : []),
    ...BACK_ENDS.flatMap((name) => (plan.network[name] ? backEndTimelines(sampler, name) : [])),
    ...groupTimelines(sampler, plan.network),
    ...radioTimelines(sampler, plan.network),
    ...schemeTimelines(sampler, recording.series()),
    ...testbedTimelines(sampler),
  ];
  return {
    name: plan.variant,
    schemes: plan.schemes.map(({ scheme }) => scheme.name),
    setup: setupOf(plan),
    topology: topologyOf(plan, measured),
    timesMs: sampler.timesMs,
    timelines: timelines.map((timeline) => ({
      ...timeline,
      lines: timeline.lines.map(roundedLine),
    })),
    ladder: {
      imsi: traceImsi,
      arrows: trace.toSorted((a, b) => a.atMs - b.atMs).slice(0, LADDER_ARROWS_MAX),
      isCut: trace.length > LADDER_ARROWS_MAX,
    },
  };
}
