import { accessMetrics } from "../../nodes/metrics.js";
import { classOneFactor } from "../../schemes/aimd/channel.js";
import { experiment, type Experiment, type FinishedRun, type Seeds } from "../contract/index.js";
import { curveOf, deviation, during, mean, meansOf, sum, Trace } from "./trace.js";
import {
  CLASS_ONE,
  CLASS_ONE_KEYS,
  ERROR_STUDY,
  FRAME_MS,
  lengthOnArrival,
  MAIN,
  published,
  radioWith,
  scenarioOf,
  type Workload,
} from "./workload.js";

/** For what is not the paper's own scheme and settings. */
const NOT_IN_QUICK: Seeds = { normal: 5, quick: 0 };

const HALF_A_SECOND = 500 / FRAME_MS;
/** The shortest of the three schemes' runs, so that their messages are counted for equally long. */
export const SIGNALLING_S = 14;

const sent = (frames: readonly number[]): number => sum(during(frames, 0, SIGNALLING_S));

const numbers = {
  dropped: (run) => run.dropped,
  droppedCell1: (run) => run.droppedOf(1),
  rejected: (run) => run.rejected(),
  rejectedCell1: (run) => run.rejected([1]),
  transmissions: (run) => run.transmissions(),
  transmissionsCell1: (run) => run.transmissions([1]),
  finish: (run) => run.finish,
  finishCell1: (run) => run.finishOf(1),
  worstSecond: (run) => run.worstSecond,
  classOne3to5: (run) => mean(during(run.classOne(1), 3, 5)),
  classOne4to6: (run) => mean(during(run.classOne(1), 4, 6)),
  classOne6to9: (run) => mean(during(run.classOne(1), 6, 9)),
  classOne6to9Cell2: (run) => mean(during(run.classOne(2), 6, 9)),
  classTwoBefore3: (run) => Math.max(...meansOf(during(run.classTwo(1), 0, 3), HALF_A_SECOND)),
  classTwo3to5: (run) => mean(during(run.classTwo(1), 3, 5)),
  classTwo4to6: (run) => mean(during(run.classTwo(1), 4, 6)),
  classTwo6to11: (run) => mean(during(run.classTwo(1), 6, 11)),
  classTwo6to11Cell2: (run) => mean(during(run.classTwo(2), 6, 11)),
  classTwoLateCell2: (run) => mean(during(run.classTwo(2), 13.5, 15)),
  queue4to8: (run) => mean(during(run.queue, 4, 8)),
  queue4to12: (run) => mean(during(run.queue, 4, 12)),
  queue7to11: (run) => mean(during(run.queue, 7, 11)),
  queueLate: (run) => mean(during(run.queue, 13.5, 15)),
  queueSpread6to11: (run) => deviation(during(run.queue, 6, 11)),
  queueSpread7to11: (run) => deviation(during(run.queue, 7, 11)),
  feedback: (run) => sent(run.feedback),
  barringUpdates: (run) => sent(run.barringUpdates),
  controlMessages: (run) => sent(run.controlMessages),
  controlMessagesAndRejects: (run) => sent(run.controlMessagesAndRejects),
} satisfies Record<string, (run: Trace) => number | null>;

const curves = {
  classOneCell1: (run) => curveOf(run.classOne(1)),
  classOneCell2: (run) => curveOf(run.classOne(2)),
  classTwoCell1: (run) => curveOf(run.classTwo(1)),
  classTwoCell2: (run) => curveOf(run.classTwo(2)),
  queue: (run) => curveOf(run.queue),
  controlMessages: (run) => curveOf(run.controlMessages),
  controlMessagesAndRejects: (run) => curveOf(run.controlMessagesAndRejects),
} satisfies Record<string, (run: Trace) => unknown>;

function onTrace<Name extends string, Value>(
  readers: Record<Name, (run: Trace) => Value>,
  workload: Workload,
) {
  const entries = Object.entries<(run: Trace) => Value>(readers).map(([name, read]) => [
    name,
    ({ measured }: FinishedRun) => read(new Trace(measured, workload)),
  ]);
  return Object.fromEntries(entries) as Record<Name, (run: FinishedRun) => Value>;
}

function twoCells(name: string, workload: Workload, seconds: number, schemes: object) {
  return experiment({
    name,
    scenario: scenarioOf(workload, seconds, schemes),
    numbers: onTrace<keyof typeof numbers, number | null>(numbers, workload),
    curves: onTrace(curves, workload),
    fitted: workload.fitted,
  });
}

export type TwoCells = ReturnType<typeof twoCells>;

function jointOn(name: string, workload: Workload, seconds: number, options: object = {}) {
  const aimd = { ...published, settling: workload.settling, ...options };
  return twoCells(name, workload, seconds, { aimd });
}

const watermarks = {
  start: lengthOnArrival(100, MAIN),
  stop: 60,
  waitMin: "1s",
  waitMax: "2s",
};

export const main = {
  ranOnly: twoCells("ran-only", MAIN, SIGNALLING_S, { acb: published }),
  cnOnly: {
    ...twoCells("cn-only", MAIN, 17, { "aimd-core": published }),
    fitted: `${MAIN.fitted}; a fixed barring factor of 0.1`,
  },
  joint: jointOn("joint", MAIN, 17),
  together: jointOn("joint-together", { ...MAIN, burstsAtS: [0, 0] }, 12),
  noControl: twoCells("no-control", MAIN, 14, {}),
  startStop: twoCells("start-stop", MAIN, 18, { "overload-start": watermarks }),
  startStopBarred: twoCells("start-stop-barred", MAIN, 18, {
    "overload-start": watermarks,
    acb: published,
  }),
  cnOnlyByRule: {
    ...twoCells("cn-only-by-rule", MAIN, 20, { "aimd-core": { ...published, factor: 0.01 } }),
    seeds: NOT_IN_QUICK,
  },
  remedied: {
    ...twoCells("joint-default-profile", MAIN, 18, { aimd: { classOne: published.classOne } }),
    seeds: NOT_IN_QUICK,
  },
};

export const errorStudy = {
  none: jointOn("errors-none", ERROR_STUDY, 18),
  under: jointOn("errors-estimate-0.5", ERROR_STUDY, 18, { estimateScale: 0.5 }),
  over: jointOn("errors-estimate-1.5", ERROR_STUDY, 20, { estimateScale: 1.5 }),
  flipped: jointOn("errors-feedback-0.4", ERROR_STUDY, 21, { feedbackErrors: 0.4 }),
};

const CROWD = { devices: 200, activity: 0.6, target: 0.7 };
const WARM_UP_MS = 250;
const MEASURED_MS = 4_000;

/** One traffic entry takes its devices in turn. Many together give each device Poisson arrivals. */
const ENTRIES = 50;

interface AlonePoint {
  readonly factor: number;
  readonly timesBest: number;
  readonly run: Experiment<"successes">;
}

/** Fig. 6. A device that already holds a request lets a new one pass. */
export function classOneAlone(preambles: number, timesBest: number): AlonePoint {
  const factor = timesBest * classOneFactor(CROWD, preambles);
  const perSecond = (-Math.log(1 - CROWD.activity) * CROWD.devices * 1_000) / FRAME_MS;
  const rate = `${(perSecond / ENTRIES).toFixed(3)}/s`;
  const traffic = Array.from({ length: ENTRIES }, () => ({
    do: "service-request",
    shape: "poisson",
    rate,
    whenBusy: "skip",
  }));
  const run = experiment({
    name: `class-1-alone-m${preambles}-x${timesBest}`,
    scenario: {
      duration: `${WARM_UP_MS + MEASURED_MS}ms`,
      drain: "0s",
      sampleEvery: `${WARM_UP_MS}ms`,
      network: { radio: radioWith(preambles) },
      mme: { capacity: "unlimited" },
      devices: { [CLASS_ONE]: { ...CLASS_ONE_KEYS, count: CROWD.devices, traffic } },
      schemes: { acb: { classOne: { ...CROWD, ...(timesBest !== 1 && { factor }) } } },
    },
    numbers: {
      successes: ({ measured }) =>
        (measured.between(WARM_UP_MS, Infinity).total(accessMetrics.granted) * FRAME_MS) /
        MEASURED_MS,
    },
  });
  return { factor, timesBest, run };
}
