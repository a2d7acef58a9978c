import {
  combine,
  differs,
  inSection,
  type Published,
  type Quantity,
  type Row,
} from "../contract/index.js";
import { errorStudy, main, type TwoCells } from "./experiments.js";
import { above, bandOf, row, type Limits } from "./row.js";
import { MAIN } from "./workload.js";

const { ranOnly, cnOnly, joint, together } = main;
const ANY = undefined;
const THRESHOLD = { about: 80 };
const TARGET = "8.4 or more";
const ONLY_AS_MEAN = "Barring aims at exactly 8.4, so that holds only as a long-run mean.";
const ON_THE_LINE = "Barring aims at exactly 8.4, so chance puts ours on either side of it.";

function differing(
  label: string,
  ours: Quantity,
  limits: Limits,
  published: Published,
  reason: string,
): Row {
  return { label, ours, ...differs(published, bandOf(limits), reason) };
}

// prettier-ignore
const table3 = inSection("Table 3, read as cell 1 and as all transmissions", [
  {
    ...row("RAN-only: dropped", ranOnly.number("droppedCell1"), [3150, 3850, 34], 3500),
    note: "Each frame's drops are shared among the cells by their arrivals in that frame.",
  },
  row("RAN-only: transmissions", ranOnly.number("transmissionsCell1"), [13200, 14600, 129], 13900),
  {
    ...row("CN-only: rejected", cnOnly.number("rejectedCell1"), [11000, 13600, 165], 12300),
    note: "This and the next stay a few percent high: a factor that lowers one raises the other.",
  },
  row("CN-only: transmissions", cnOnly.number("transmissionsCell1"), [186000, 228000, 4119], 206900),
  row("Joint: transmissions", joint.number("transmissionsCell1"), [12200, 13400, 85], 12800),
  row("Joint: dropped in both cells", joint.number("dropped"), [ANY, 5, 0], 0),
  {
    ...row("CN-only: dropped in both cells", cnOnly.number("dropped"), [ANY, 20, 4.26], 0),
    note: "A seed may drop a few: with no ceiling, a quiet cell's allowance grows large.",
  },
]);

const TOTALS = "Table 3 is labelled as totals, but its figures match cell 1 alone.";
const RETRIES = "Table 3 says retransmitted, but its figures match all transmissions.";
const RULE = "The paper's rule for the fixed factor gives 0.01, but Table 3 matches 0.1.";
const retries = combine([joint.number("transmissionsCell1")], (sent) => sent - MAIN.devices);

// prettier-ignore
const table3AsPrinted = inSection("Table 3, read as it is printed", [
  differing("RAN-only: dropped in both cells", ranOnly.number("dropped"), [6900, 7700, 54], 3500, TOTALS),
  differing("CN-only: rejected in both cells", cnOnly.number("rejected"), [35400, 39200, 250], 12300, TOTALS),
  differing("Joint: true retransmissions, cell 1", retries, [2500, 3200, 85], 12800, RETRIES),
  differing("CN-only at 0.01: rejected, cell 1", main.cnOnlyByRule.number("rejectedCell1"), [9900, 10900, 120], 12300, RULE),
  differing("CN-only at 0.01: transmissions, cell 1", main.cnOnlyByRule.number("transmissionsCell1"), [29400, 32500, 320], 206900, RULE),
]);

// prettier-ignore
const figures = [
  ...inSection("Fig. 7: Class I successes a frame", [
    differing("RAN-only, cell 1, 4-6 s", ranOnly.number("classOne4to6"), [8.1, 8.7, 0.19], TARGET, ON_THE_LINE),
    differing("RAN-only, cell 1, worst second", ranOnly.number("worstSecond"), [7.7, 8.35, 0.15], TARGET, ONLY_AS_MEAN),
    row("Joint, cell 1, 4-6 s", joint.number("classOne4to6"), [9.3, 10.1, 0.16], TARGET),
    above("Joint less RAN-only, cell 1, 4-6 s", joint.number("classOne4to6"), ranOnly.number("classOne4to6"), 0.25),
    row("RAN-only, cell 2, 6-9 s", ranOnly.number("classOne6to9Cell2"), [9.1, 9.8, 0.18], TARGET),
    row("Joint, cell 2, 6-9 s", joint.number("classOne6to9Cell2"), [10.1, 10.9, 0.17], TARGET),
    above("Joint less RAN-only, cell 2, 6-9 s", joint.number("classOne6to9Cell2"), ranOnly.number("classOne6to9Cell2"), 0.25),
    row("CN-only, cell 1, 6-9 s", cnOnly.number("classOne6to9"), [ANY, 1, 0.035], "far below 8.4"),
  ]),
  ...inSection("Fig. 8 and 9: the MME's queue", [
    row("RAN-only: mean, 4-8 s", ranOnly.number("queue4to8"), [145, 150, 0], "full"),
    row("CN-only: mean, 4-8 s", cnOnly.number("queue4to8"), [75, 86, 0.3], THRESHOLD),
    row("Joint: mean, 4-8 s", joint.number("queue4to8"), [75, 86, 0.4], THRESHOLD),
    row("CN-only: standard deviation, 6-11 s", cnOnly.number("queueSpread6to11"), [ANY, 7, 0.55]),
    row("Joint: standard deviation, 6-11 s", joint.number("queueSpread6to11"), [8, 14, 0.96]),
    above("Standard deviation: joint less CN-only", joint.number("queueSpread6to11"), cnOnly.number("queueSpread6to11"), 1.1),
    row("Joint: cell 1 finishes (s)", joint.number("finishCell1"), [12.5, 13.5, 0.08], { about: 13 }),
    row("Joint: mean, 13.5-15 s", joint.number("queueLate"), [70, 78, 1.4]),
    above("Joint: mean of 4-8 s, less that of 13.5-15 s", joint.number("queue4to8"), joint.number("queueLate"), 1.5),
    row("Joint, both bursts at 0 s: mean, 4-12 s", together.number("queue4to12"), [75, 86, 0.3], THRESHOLD),
  ]),
  ...inSection("Fig. 10: Class II successes a frame", [
    row("RAN-only, cell 1, 4-6 s", ranOnly.number("classTwo4to6"), [16.5, 17.7, 0.31], 17.1),
    differing("Joint, cell 1, best half second before 3 s", joint.number("classTwoBefore3"), [14.3, 15.8, 0.2], 17.1,
      "The MME serves 14 a frame, so its feedback cuts in before the radio's limit is reached."),
    row("Joint, cell 1, 6-11 s", joint.number("classTwo6to11"), [6.6, 7.4, 0.09], 7),
    row("Joint, cell 2, 6-11 s", joint.number("classTwo6to11Cell2"), [6.6, 7.4, 0.09], 7),
    row("Joint, cell 2, 13.5-15 s", joint.number("classTwoLateCell2"), [13.4, 14.6, 0.1], 14),
  ]),
];

type Four<Value> = readonly [Value, Value, Value, Value];

function errorRows(
  run: TwoCells,
  limits: Four<Limits>,
  said: { classTwo?: Published; queue?: Published } = {},
): Row[] {
  return [
    row("Class II successes a frame, 3-5 s", run.number("classTwo3to5"), limits[0], said.classTwo),
    row("Class I successes a frame, 3-5 s", run.number("classOne3to5"), limits[1]),
    row("Mean queue, 7-11 s", run.number("queue7to11"), limits[2], said.queue),
    row("Finish (s)", run.number("finish"), limits[3]),
  ];
}

const SPREAD = "Standard deviation of the queue, 7-11 s";
const { none, under, over, flipped } = errorStudy;

// prettier-ignore
const errors = [
  ...inSection("Section 5.2: no error", [
    ...errorRows(none, [[16.5, 17.7, 0.21], [8.1, 8.7, 0.2], [75, 86, 0.6], [16.3, 17.3, 0.04]], { classTwo: "the radio's limit" }),
    row(SPREAD, none.number("queueSpread7to11"), [9, 17, 1.47]),
  ]),
  ...inSection("Fig. 11: half the devices estimated", [
    ...errorRows(under, [[19.3, 20.7, 0.1], [7.4, 8.1, 0.19], [80, 92, 1.1], [15.8, 16.8, 0.02]], { classTwo: 20, queue: THRESHOLD }),
    above("Fall in Class I successes", none.number("classOne3to5"), under.number("classOne3to5"), 0.28),
  ]),
  ...inSection("Fig. 11: 1.5 times the devices estimated", [
    ...errorRows(over, [[9.2, 10.2, 0.21], [9, 9.8, 0.22], [70, 82, 0.8], [18, 19.2, 0.1]], { queue: THRESHOLD }),
    above("Fall in Class II successes", none.number("classTwo3to5"), over.number("classTwo3to5"), 0.3),
    above("Later finish (s)", over.number("finish"), none.number("finish"), 0.11),
  ]),
  ...inSection("Fig. 12: 40% of the feedback flipped", [
    ...errorRows(flipped, [[11, 13.5, 0.85], [8.7, 9.4, 0.28], [60, 90, 8.1], [18, 19.8, 0.32]]),
    row(SPREAD, flipped.number("queueSpread7to11"), [28, 48, 5.3]),
    { label: "Dropped", ours: flipped.number("dropped") },
    above("Fall in Class II successes", none.number("classTwo3to5"), flipped.number("classTwo3to5"), 0.88),
    above("Rise in Class I successes", flipped.number("classOne3to5"), none.number("classOne3to5"), 0.34),
    above("Rise in the queue's standard deviation", flipped.number("queueSpread7to11"), none.number("queueSpread7to11"), 5.5),
  ]),
];

function comparison(title: string, run: TwoCells, limits: readonly Limits[] = []): Row[] {
  const measures = [
    ["Dropped", "dropped"],
    ["Rejected", "rejected"],
    ["Transmissions", "transmissions"],
    ["Class I successes a frame, worst second", "worstSecond"],
    ["Finish (s)", "finish"],
  ] as const;
  const rows = measures.map(([label, name], at) =>
    limits[at] ? row(label, run.number(name), limits[at]) : { label, ours: run.number(name) },
  );
  return inSection(`Both cells, not in the paper: ${title}`, rows);
}

// prettier-ignore
export const furtherRows: readonly Row[] = [
  ...comparison("joint", joint, [[ANY, 5, 0], [0, 0, 0], [23300, 25800, 104], [8.3, 9.1, 0.24], [15.2, 16.1, 0.02]]),
  ...comparison("joint with the default profile", main.remedied),
  ...comparison("no control", main.noControl, [[6900, 7700, 54], [0, 0, 0], [25300, 28000, 164], [7.3, 8.1, 0.21], [12, 13, 0.14]]),
  ...comparison("Overload Start", main.startStop, [[ANY, 60, 9.49], [31000, 38000, 252], [77000, 94000, 717], [5.7, 6.9, 0.2], [16, 17.2, 0.13]]),
  ...comparison("Overload Start with RAN-only barring", main.startStopBarred, [[ANY, 10, 0], [23500, 29000, 143], [58000, 70000, 161], [7.6, 8.4, 0.18], [16, 17.2, 0.16]]),
];

export const paperRows: readonly Row[] = [...table3, ...table3AsPrinted, ...figures, ...errors];
