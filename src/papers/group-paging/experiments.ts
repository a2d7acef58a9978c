import type { Measurements } from "../../kernel/measurements.js";
import { accessMetrics, cellMetrics, groupMetrics } from "../../nodes/metrics.js";
import {
  figures,
  grantsByRetransmissions,
  totalOf,
  unpagedOf,
  type Figure,
} from "../../schemes/group-paging/figures.js";
import { pagingMetrics, type DeviceClass } from "../../schemes/group-paging/metrics.js";
import {
  experiment,
  overTime,
  rateOverTime,
  type Curve,
  type FinishedRun,
  type Seeds,
} from "../contract/index.js";

const MACHINES = { group: "machines" };
const TRANSMISSIONS = 10;
const FITTED =
  "one device wins a collided preamble; ten transmissions; a paging record gets three occasions, oldest first";

/** The paper's run ends when the last machine has succeeded or failed. */
function untilLastMachine(measured: Measurements): Measurements {
  const lastBusy = measured.perInterval(accessMetrics.preambles, MACHINES).findLastIndex(Boolean);
  return measured.between(0, measured.timesMs[lastBusy] ?? 0);
}

function scaled(figure: Figure, by = 1) {
  return ({ measured }: FinishedRun) => (figure(untilLastMachine(measured)) ?? NaN) * by;
}

/** The MME notices a lost page only when T3413 expires, which may be after the paper's run. */
function pagingFailurePercent(kind: "machine" | "phone") {
  return ({ measured }: FinishedRun) =>
    (100 * unpagedOf(measured, kind)) /
    totalOf(untilLastMachine(measured), kind, pagingMetrics.triggers);
}

/** For figures that the phones' traffic after the last machine does not touch. */
function ofWholeRun(figure: Figure, by = 1) {
  return ({ measured }: FinishedRun) => (figure(measured) ?? NaN) * by;
}

const numbers = {
  machinePagingFailure: pagingFailurePercent("machine"),
  phonePagingFailure: pagingFailurePercent("phone"),
  machineAccessFailure: ofWholeRun(figures.machineAccessFailureRate, 100),
  phoneAccessFailure: scaled(figures.phoneAccessFailureRate, 100),
  pagingCollision: scaled(figures.pagingCollisionRate, 100),
  accessCollision: ofWholeRun(figures.accessCollisionRate, 100),
  completionS: ofWholeRun(figures.completionMs, 1e-3),
  machineWaitS: ofWholeRun(figures.machineWaitMs, 1e-3),
  waitFromChunkS: ofWholeRun(figures.waitFromChunkMs, 1e-3),
  phoneWaitS: scaled(figures.phoneWaitMs, 1e-3),
  machineRetransmissionsP90: ofWholeRun(figures.machineRetransmissionsP90),
  phoneRetransmissionsP90: scaled(figures.phoneRetransmissionsP90),
  nineRetransmissions: ({ measured }: FinishedRun) =>
    (100 * (grantsByRetransmissions(measured, "machine")[9] ?? 0)) /
    measured.total(accessMetrics.granted, MACHINES),
  chunkMedian: ofWholeRun(figures.chunkMedian),
  adaptationMs: ofWholeRun(figures.adaptationMs),
  // The gauge reads 0 before the burst, and is sampled every 100 ms.
  firstChunkSize: ({ measured }: FinishedRun) =>
    measured.perInterval(pagingMetrics.chunkSize).find(Boolean) ?? null,
};

/** The share of the granted accesses that took each number of retransmissions, or fewer. */
function retransmissionsOf(kind: DeviceClass) {
  return ({ measured }: FinishedRun): Curve => {
    const grants = grantsByRetransmissions(untilLastMachine(measured), kind);
    const upTo = (count: number) => grants.slice(0, count + 1).reduce((sum, each) => sum + each, 0);
    const x = Array.from({ length: TRANSMISSIONS }, (_, count) => count);
    return { x, y: x.map((count) => (100 * upTo(count)) / upTo(Infinity)) };
  };
}

const curves = {
  machineRetransmissions: retransmissionsOf("machine"),
  phoneRetransmissions: retransmissionsOf("phone"),
  chunkSize({ measured }: FinishedRun) {
    const sizes = measured.perInterval(pagingMetrics.chunkSize);
    // The gauge reads 0 outside the burst.
    return overTime(
      measured,
      sizes.map((size) => size || null),
    );
  },
  woken: ({ measured }: FinishedRun) =>
    rateOverTime(measured, measured.perInterval(groupMetrics.succeeded, MACHINES)),
  preambles: ({ measured }: FinishedRun) =>
    rateOverTime(measured, measured.perInterval(cellMetrics.preambles)),
};

export type NumberName = keyof typeof numbers;

/** Tables I and II: a server wakes every machine of one cell within 10 s. */
function activation(name: string, scheme: object, machines = 30_000, seeds?: Seeds) {
  const poisson = (action: string, rate: string) => [{ do: action, shape: "poisson", rate }];
  return experiment({
    name,
    scenario: {
      duration: "25s",
      drain: "10s",
      sampleEvery: "100ms",
      network: {
        radio: {
          slot: "5ms",
          preambles: 54,
          grants: 15,
          collision: "capture",
          responseWindow: "5ms",
          backoff: "60ms",
          transmissions: TRANSMISSIONS,
        },
        paging: { cycle: "640ms", records: 16, occasions: 3, retries: 0 },
      },
      mme: { capacity: "unlimited", t3412: "unlimited" },
      devices: {
        machines: {
          count: machines,
          priority: "low",
          traffic: [{ do: "trigger", shape: "uniform", over: "10s" }],
        },
        "called-phones": { count: 1_000, traffic: poisson("trigger", "8.4/s") },
        "calling-phones": { count: 1_000, traffic: poisson("service-request", "9.28/s") },
      },
      schemes: {
        "group-paging": { groups: ["machines"], burstRate: "0/s", exactFailures: true, ...scheme },
      },
    },
    numbers,
    curves,
    fitted: FITTED,
    ...(seeds && { seeds }),
  });
}

export type Activation = ReturnType<typeof activation>;

/** For the figures that differ most between seeds. */
const MORE_SEEDS: Seeds = { normal: 6, quick: 3 };
/** A run has about 200 accesses by phones: too few, in a handful of runs, to resolve 0.1%. */
const MOST_SEEDS: Seeds = { normal: 12, quick: 12 };
/** A run has only about 100 pages for phones. */
const INDIVIDUAL_SEEDS: Seeds = { normal: 20, quick: 3 };
const NOT_IN_QUICK: Seeds = { normal: 3, quick: 0 };
const NAIVE = { chunk: "all", backoff: false };

function withAddedDelay(run: Activation): Activation {
  return {
    ...run,
    fitted: `${FITTED}; the added delay includes the wait for a chunk that has yet to start`,
  };
}

function chunksOf(chunk: number): Activation {
  return withAddedDelay(activation(`chunk-${chunk}`, { chunk }));
}

export const runs = {
  individual: activation("individual", { chunk: 1 }, 30_000, INDIVIDUAL_SEEDS),
  naive: activation("naive", NAIVE),
  naive2000: activation("naive-2000", NAIVE, 2_000),
  backoff: activation("backoff", { chunk: "all" }),
  backoff2000: activation("backoff-2000", { chunk: "all" }, 2_000),
  undelayed200: activation("no-delay-200", { chunk: 200, addedDelay: false }),
  undelayed500: activation("no-delay-500", { chunk: 500, addedDelay: false }),
  chunk10: chunksOf(10),
  chunk100: chunksOf(100),
  chunk200: chunksOf(200),
  chunk500: chunksOf(500),
  chunk2000: chunksOf(2_000),
  chunk15000: chunksOf(15_000),
  auto: withAddedDelay(activation("auto", {}, 30_000, MOST_SEEDS)),
  auto5000: withAddedDelay(activation("auto-5000", {}, 5_000)),
  autoTimeout: withAddedDelay(activation("auto-timeout", { exactFailures: false })),
  prefix128: withAddedDelay(activation("prefix-128", { addressing: "prefix", chunk: 128 })),
  prefixAuto: withAddedDelay(
    activation("prefix-auto", { addressing: "prefix" }, 30_000, MORE_SEEDS),
  ),
};

function groupOf(machines: number) {
  return {
    machines,
    naive: activation(`naive-${machines}`, NAIVE, machines, NOT_IN_QUICK),
    backoff: activation(`backoff-${machines}`, { chunk: "all" }, machines, NOT_IN_QUICK),
  };
}

/** The sizes of Fig. 5b. */
export const bySize = [
  groupOf(500),
  groupOf(1_000),
  { machines: 2_000, naive: runs.naive2000, backoff: runs.backoff2000 },
  groupOf(5_000),
  groupOf(10_000),
  { machines: 30_000, naive: runs.naive, backoff: runs.backoff },
];

/** For Fig. 8. The size leaves its least within 100 ms, which the other runs' samples miss. */
export const finelySampled = [30_000, 5_000].map((machines) => {
  const run = activation(`chunk-size-${machines}`, {}, machines, NOT_IN_QUICK);
  return { machines, run: { ...run, scenario: { ...run.scenario, sampleEvery: "10ms" } } };
});

export const experiments = [
  ...finelySampled.map(({ run }) => run),
  ...new Set([...Object.values(runs), ...bySize.flatMap(({ naive, backoff }) => [naive, backoff])]),
];
