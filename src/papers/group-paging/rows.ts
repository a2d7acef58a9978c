import {
  around,
  differs,
  greatest,
  inSection,
  least,
  margin,
  onEverySeed,
  onMean,
  placeOf,
  rises,
  type Band,
  type Expectation,
  type Published,
  type QuantityAt,
  type Row,
} from "../contract/index.js";
import { bySize, runs, type Activation, type NumberName } from "./experiments.js";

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
  firstChunkSize: "Chunk size 100 ms into the burst",
  adaptationMs: "Time to leave the least chunk size (ms)",
};

type Details = Expectation & Pick<Row, "fitted" | "note">;

function row(run: Activation, number: NumberName, details: Details = {}, of = ""): Row {
  return {
    label: of === "" ? LABELS[number] : `${LABELS[number]}, ${of}`,
    ours: run.number(number),
    ...details,
  };
}

const within = (min: number, max: number, seedSd: number): Band => onMean({ min, max }, seedSd);
const atMost = (max: number, seedSd = 0): Band => onMean({ max }, seedSd);
const agrees = (published: Published, band: Band): Details => ({ published, band });

const collision = (published: number, band: Band): Details => ({
  ...differs(
    published,
    band,
    "No way of counting collisions that we know gives both published figures.",
  ),
  fitted: "collisions are counted for each preamble, not each slot",
});
const FEWER = "The radio settings that give the published failures give fewer retransmissions.";

export const completionByChunk: readonly QuantityAt[] = [
  { x: 200, y: runs.chunk200.number("completionS") },
  { x: 500, y: runs.chunk500.number("completionS") },
  { x: 2_000, y: runs.chunk2000.number("completionS") },
  { x: 15_000, y: runs.chunk15000.number("completionS") },
];

const { individual, naive, backoff, auto } = runs;

const failuresBySize = (mechanism: "naive" | "backoff") =>
  bySize.map((size) => size[mechanism].number("machineAccessFailure"));

// prettier-ignore
export const rows: readonly Row[] = [
  ...inSection("Individual paging", [
    row(individual, "machinePagingFailure", agrees(38.58, within(37.5, 39.5, 0.09))),
    row(individual, "phonePagingFailure", differs(30.05, within(31, 38, 5.7),
      "A run has only about 100 pages for phones, and the share depends on where the run is taken to end.")),
    row(individual, "phoneWaitS", { band: within(1.25, 1.65, 0.09) }),
    {
      label: "Phone wait, less that with the automatic chunk size (s)",
      ours: margin([individual.number("phoneWaitS")], [auto.number("phoneWaitS")]),
      ...agrees("above 0", onEverySeed({ above: 0 })),
    },
    row(individual, "pagingCollision"),
  ]),
  ...inSection("Naive group paging", [
    row(naive, "machineAccessFailure", agrees(95, within(94, 96, 0.02))),
    row(naive, "accessCollision", collision(76.65, within(80, 90, 1.5))),
    row(runs.naive2000, "machineAccessFailure", agrees({ about: 40 }, within(34, 44, 0.3)), "2,000 devices"),
    {
      label: "Least rise in access failure from one group size to the next (points)",
      ours: least(rises(failuresBySize("naive"))),
      ...agrees("above 0", onMean({ above: 0 }, 0.3)),
    },
    row(naive, "nineRetransmissions", differs("over 50", within(28, 34, 0.6), FEWER)),
    row(naive, "phoneRetransmissionsP90", differs({ about: 10 }, onEverySeed({ max: 1 }),
      "The machines fill the channel for half a second of the run, so few phones meet them.")),
  ]),
  ...inSection("Initial back-off", [
    row(backoff, "machineAccessFailure", agrees(0.57, within(0.25, 0.85, 0.14))),
    row(backoff, "accessCollision", collision(14.83, within(11.5, 14.3, 0.7))),
    row(backoff, "completionS", { band: within(20, 20.8, 0.19) }),
    row(runs.backoff2000, "machineAccessFailure", agrees("near 0", atMost(0.1)), "2,000 devices"),
    {
      label: "Highest access failure from 500 to 10,000 devices (%)",
      ours: greatest(failuresBySize("backoff").slice(0, -1)),
      ...agrees("near 0", atMost(0.1, 0.02)),
    },
    row(backoff, "machineRetransmissionsP90", differs("5 to 6", onEverySeed({ min: 3, max: 4 }), FEWER)),
    row(backoff, "phoneRetransmissionsP90", differs(5, onEverySeed({ min: 1, max: 3 }), FEWER)),
  ]),
  ...inSection("Chunks with no added delay", [
    row(runs.undelayed200, "machineAccessFailure", agrees({ about: 30 }, within(25, 32, 0.2)), "chunk 200"),
    row(runs.undelayed500, "machineAccessFailure", agrees(20, within(18, 23, 0.4)), "chunk 500"),
  ]),
  ...inSection("Chunks with added delay", [
    row(runs.chunk200, "machineAccessFailure", agrees("near 0", atMost(0.1)), "chunk 200"),
    row(runs.chunk500, "machineAccessFailure", agrees("near 0", atMost(0.1)), "chunk 500"),
    ...completionByChunk.map(({ x, y }) => ({
      label: `${LABELS.completionS}, chunk ${x.toLocaleString("en")}`,
      ours: y,
    })),
    {
      label: "The fastest of these chunks",
      ours: placeOf("lowest", completionByChunk),
      ...agrees("worse at both ends", within(2_000, 2_000, 0)),
    },
    row(runs.chunk10, "machinePagingFailure", differs({ about: 80 }, within(88, 92, 0.3),
      "The group's one paging occasion carries only about 290 of the 3,000 chunks."), "chunk 10"),
    row(runs.chunk100, "machinePagingFailure", agrees("low", atMost(7, 0.55)), "chunk 100"),
    row(runs.chunk10, "phonePagingFailure", differs("18 × that at chunk 100", within(0.3, 2.5, 0.97),
      "Too few phones share the group's paging occasion to measure the ratio."), "chunk 10"),
    row(runs.chunk100, "phonePagingFailure", {}, "chunk 100"),
  ]),
  ...inSection("Automatic chunk size", [
    row(auto, "chunkMedian", agrees(3840, within(3_700, 3_950, 28))),
    row(auto, "adaptationMs", { band: atMost(100, 3) }),
    row(auto, "firstChunkSize", agrees(3840, onMean(around(3_840, 10), 400))),
    row(auto, "completionS", { ...agrees(12.2, within(11.8, 13, 0.41)), note: "Close, but about 3% higher, which is more than chance." }),
    row(auto, "machineWaitS", differs(1.1, within(1.6, 2.4, 0.32),
      "A member of a chunk of 3,840 waits 0.64 s on average while it fills, and as long in back-off.")),
    row(auto, "waitFromChunkS"),
    row(auto, "phoneWaitS", agrees(0.32, within(0.3, 0.38, 0.02))),
    row(auto, "machineAccessFailure", { ...agrees(0, atMost(0.1, 0.01)), note: "Not quite none: a few devices in 30,000 fail." }),
    row(auto, "machinePagingFailure", agrees(0, atMost(0))),
    row(auto, "phonePagingFailure", agrees(0, atMost(0.1))),
    row(auto, "phoneAccessFailure", agrees(0, atMost(0.1))),
    row(runs.auto5000, "chunkMedian", agrees(100, within(100, 100, 0)), "5,000 devices"),
    row(runs.autoTimeout, "completionS", {}, "failures found by time-out"),
  ]),
  ...inSection("Prefix addressing", [
    row(runs.prefix128, "machinePagingFailure", { band: atMost(0.1) }, "chunk 128"),
    row(runs.prefix128, "machineAccessFailure", { band: atMost(0.1) }, "chunk 128"),
    row(runs.prefixAuto, "completionS", { band: within(12, 14, 1.02) }, "automatic size"),
    row(runs.prefixAuto, "chunkMedian", {}, "automatic size"),
  ]),
];
