import { onMean, placeOf, type QuantityAt, type Range, type Row } from "../contract/index.js";
import { runs, type Activation, type NumberName } from "./experiments.js";

const LABELS: Record<NumberName, string> = {
  machinePagingFailure: "Machine paging failure (%)",
  phonePagingFailure: "Phone paging failure (%)",
  machineAccessFailure: "Machine access failure (%)",
  phoneAccessFailure: "Phone access failure (%)",
  pagingCollision: "Paging collision (%)",
  accessCollision: "Access collision (%)",
  completionS: "Completion (s)",
  machineWaitS: "Machine wait (s)",
  waitFromChunkS: "Machine wait from the chunk's close (s)",
  phoneWaitS: "Phone wait (s)",
  machineRetransmissionsP90: "Machine retransmissions, 90th percentile",
  phoneRetransmissionsP90: "Phone retransmissions, 90th percentile",
  nineRetransmissions: "Successes that took nine retransmissions (%)",
  chunkMedian: "Median chunk",
  adaptationMs: "Time to leave the least chunk size (ms)",
};

type Details = Omit<Row, "label" | "ours">;

function row(run: Activation, number: NumberName, details: Details = {}, of = ""): Row {
  return {
    label: of === "" ? LABELS[number] : `${LABELS[number]}, ${of}`,
    ours: run.number(number),
    ...details,
  };
}

function section(name: string, rows: readonly Row[]): Row[] {
  return rows.map((each) => ({ ...each, section: name }));
}

const within = (min: number, max: number, seedSd: number) => ({
  band: onMean({ min, max }, seedSd),
});
const atMost = (max: Range["max"], seedSd = 0) => ({ band: onMean({ max }, seedSd) });
const differs = (reason: string) => ({ known: { as: "not-reproduced", reason } as const });
const offCentre = (why: string) => ({
  note: `The published figure does not reproduce, so the band is set round a separate, simpler simulation. ${why}`,
});

const PAGING = { fitted: "a record gets three occasions, oldest first" };
const ACCESS = { fitted: "one device wins a collided preamble; ten transmissions" };
const DELAY = { fitted: "the added delay includes the wait for a chunk that has yet to start" };
const COLLISION = {
  fitted: "collisions are counted for each preamble, not each slot",
  ...offCentre("No definition tried matches both published collision figures."),
};
const RETRANSMISSIONS = differs(
  "The radio settings that give the published failures give fewer retransmissions.",
);

export const completionByChunk: readonly QuantityAt[] = [
  { x: 200, y: runs.chunk200.number("completionS") },
  { x: 500, y: runs.chunk500.number("completionS") },
  { x: 2_000, y: runs.chunk2000.number("completionS") },
  { x: 15_000, y: runs.chunk15000.number("completionS") },
];

const { individual, naive, backoff, auto } = runs;

export const rows: readonly Row[] = [
  ...section("Individual paging", [
    row(individual, "machinePagingFailure", {
      published: 38.58,
      ...within(37.5, 39.5, 0.09),
      ...PAGING,
    }),
    row(individual, "phonePagingFailure", {
      published: 30.05,
      ...within(28, 38, 5.7),
      ...offCentre(
        "A run has only about 100 pages for phones, and the share depends on where it is taken to end.",
      ),
    }),
    row(individual, "phoneWaitS", { published: "about 4 × normal", ...within(1.25, 1.65, 0.09) }),
    row(individual, "pagingCollision"),
  ]),
  ...section("Naive group paging", [
    row(naive, "machineAccessFailure", { published: 95, ...within(94, 96, 0.02), ...ACCESS }),
    row(naive, "accessCollision", { published: 76.65, ...within(75, 90, 1.5), ...COLLISION }),
    row(
      runs.naive2000,
      "machineAccessFailure",
      { published: "near 40", ...within(34, 44, 0.3), ...ACCESS },
      "2,000 devices",
    ),
    row(naive, "nineRetransmissions", { published: "over 50", ...RETRANSMISSIONS }),
    row(naive, "phoneRetransmissionsP90", {
      published: "nearly 10",
      ...differs(
        "The machines fill the channel for half a second of the run, so few phones meet them.",
      ),
    }),
  ]),
  ...section("Initial back-off", [
    row(backoff, "machineAccessFailure", {
      published: 0.57,
      ...within(0.25, 0.85, 0.14),
      ...ACCESS,
    }),
    row(backoff, "accessCollision", { published: 14.83, ...within(11.5, 16, 0.7), ...COLLISION }),
    row(backoff, "completionS", within(20, 20.8, 0.19)),
    row(
      runs.backoff2000,
      "machineAccessFailure",
      { published: "near 0", ...atMost(0.1) },
      "2,000 devices",
    ),
    row(backoff, "machineRetransmissionsP90", { published: "5 to 6", ...RETRANSMISSIONS }),
    row(backoff, "phoneRetransmissionsP90", { published: 5, ...RETRANSMISSIONS }),
  ]),
  ...section("Chunks with no added delay", [
    row(
      runs.undelayed200,
      "machineAccessFailure",
      { published: "near 30", ...within(25, 32, 0.2) },
      "chunk 200",
    ),
    row(
      runs.undelayed500,
      "machineAccessFailure",
      { published: 20, ...within(18, 23, 0.4) },
      "chunk 500",
    ),
  ]),
  ...section("Chunks with added delay", [
    row(
      runs.chunk200,
      "machineAccessFailure",
      { published: "near 0", ...atMost(0.1), ...DELAY },
      "chunk 200",
    ),
    row(
      runs.chunk500,
      "machineAccessFailure",
      { published: "near 0", ...atMost(0.1), ...DELAY },
      "chunk 500",
    ),
    ...completionByChunk.map(({ x, y }) => ({
      label: `${LABELS.completionS}, chunk ${x.toLocaleString("en")}`,
      ours: y,
    })),
    {
      label: "The fastest of these chunks",
      published: "worse at both ends",
      ours: placeOf("lowest", completionByChunk),
      ...within(2_000, 2_000, 0),
    },
    row(
      runs.chunk10,
      "machinePagingFailure",
      {
        published: "near 80",
        ...within(78, 92, 0.3),
        ...offCentre("The group's one occasion carries only about 290 of the 3,000 chunks."),
      },
      "chunk 10",
    ),
    row(
      runs.chunk100,
      "machinePagingFailure",
      { published: "low", ...atMost(7, 0.55) },
      "chunk 100",
    ),
    row(
      runs.chunk10,
      "phonePagingFailure",
      {
        published: "18 × that at chunk 100",
        ...differs("Too few phones share the group's occasion to test the ratio."),
      },
      "chunk 10",
    ),
    row(runs.chunk100, "phonePagingFailure", {}, "chunk 100"),
  ]),
  ...section("Automatic chunk size", [
    row(auto, "chunkMedian", { published: 3840, ...within(3_700, 3_950, 28) }),
    row(auto, "adaptationMs", { published: "within 100", ...atMost(100, 3) }),
    row(auto, "completionS", { published: 12.2, ...within(11.8, 13, 0.41) }),
    row(auto, "machineWaitS", {
      published: 1.1,
      ...within(1.6, 2.4, 0.32),
      ...offCentre(
        "A member of a chunk of 3,840 spends 0.64 s on average while it fills, and as long in back-off.",
      ),
    }),
    row(auto, "waitFromChunkS"),
    row(auto, "phoneWaitS", { published: 0.32, ...within(0.3, 0.38, 0.02) }),
    row(auto, "machineAccessFailure", { published: 0, ...atMost(0.1, 0.01) }),
    row(auto, "machinePagingFailure", { published: 0, ...atMost(0) }),
    row(auto, "phonePagingFailure", { published: 0, ...atMost(0.1) }),
    row(auto, "phoneAccessFailure", { published: 0, ...atMost(0.1) }),
    row(runs.auto5000, "chunkMedian", { published: 100, ...within(100, 100, 0) }, "5,000 devices"),
    row(runs.autoTimeout, "completionS", {}, "failures found by time-out"),
  ]),
  ...section("Prefix addressing", [
    row(runs.prefix128, "machinePagingFailure", atMost(0.1), "chunk 128"),
    row(runs.prefix128, "machineAccessFailure", atMost(0.1), "chunk 128"),
    row(runs.prefixAuto, "completionS", within(12, 14, 1.02), "automatic size"),
    row(runs.prefixAuto, "chunkMedian", {}, "automatic size"),
  ]),
];
