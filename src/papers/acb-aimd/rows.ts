import { combine, onMean, type Quantity, type Row } from "../contract/index.js";
import { errorStudy, main, type TwoCells } from "./experiments.js";
import { MAIN } from "./workload.js";

/** The least and the most that the mean may be, and the spread between seeds. */
export type Limits = readonly [min: number | undefined, max: number, seedSd: number];

export function row(
  label: string,
  ours: Quantity,
  limits: Limits,
  published?: number | string,
): Row {
  const [min, max, seedSd] = limits;
  return {
    label,
    ours,
    published,
    band: onMean(min === undefined ? { max } : { min, max }, seedSd),
  };
}

const under = (section: string, rows: Row[]): Row[] => rows.map((each) => ({ ...each, section }));
const { ranOnly, cnOnly, joint, together } = main;
const ANY = undefined;
const fitted = "10,000 Class II devices a cell and a buffer of 150";
const fittedFactor = `${fitted}, and a fixed barring factor of 0.1`;

// prettier-ignore
const table3 = under("Table 3, read as cell 1 and as all transmissions", [
  {
    ...row("RAN-only: dropped", ranOnly.number("droppedCell1"), [3150, 3850, 34], 3500),
    fitted,
    note: "Each frame's drops are shared among the cells by their arrivals in that frame.",
  },
  { ...row("RAN-only: transmissions", ranOnly.number("transmissionsCell1"), [13200, 14600, 129], 13900), fitted },
  {
    ...row("CN-only: rejected", cnOnly.number("rejectedCell1"), [11000, 13600, 165], 12300),
    fitted: fittedFactor,
    note: "This and the next stay a few percent high: a factor that lowers one raises the other.",
  },
  { ...row("CN-only: transmissions", cnOnly.number("transmissionsCell1"), [186000, 228000, 4119], 206900), fitted: fittedFactor },
  { ...row("Joint: transmissions", joint.number("transmissionsCell1"), [12200, 13400, 85], 12800), fitted },
  row("Joint: dropped in both cells", joint.number("dropped"), [ANY, 5, 0], 0),
  {
    ...row("CN-only: dropped in both cells", cnOnly.number("dropped"), [ANY, 20, 4.26], 0),
    note: "A seed may drop a few: with no ceiling, a quiet cell's allowance grows large.",
  },
]);

// prettier-ignore
const figures = [
  ...under("Fig. 7: Class I successes a frame", [
    row("RAN-only, cell 1, 4-6 s", ranOnly.number("classOne4to6"), [8.1, 8.7, 0.19], "8.4 or more"),
    row("Joint, cell 1, 4-6 s", joint.number("classOne4to6"), [9.3, 10.1, 0.16], "higher"),
    row("RAN-only, cell 2, 6-9 s", ranOnly.number("classOne6to9Cell2"), [9.1, 9.8, 0.18], "8.4 or more"),
    row("Joint, cell 2, 6-9 s", joint.number("classOne6to9Cell2"), [10.1, 10.9, 0.17], "higher"),
    row("CN-only, cell 1, 6-9 s", cnOnly.number("classOne6to9"), [ANY, 1, 0.035], "far below 8.4"),
  ]),
  ...under("Fig. 8 and 9: the MME's queue", [
    row("RAN-only: mean, 4-8 s", ranOnly.number("queue4to8"), [145, 150, 0], "full"),
    row("CN-only: mean, 4-8 s", cnOnly.number("queue4to8"), [75, 86, 0.3], "near 80"),
    row("Joint: mean, 4-8 s", joint.number("queue4to8"), [75, 86, 0.4], "near 80"),
    row("CN-only: standard deviation, 6-11 s", cnOnly.number("queueSpread6to11"), [ANY, 7, 0.55], "smaller"),
    row("Joint: standard deviation, 6-11 s", joint.number("queueSpread6to11"), [8, 14, 0.96], "larger"),
    { ...row("Joint: cell 1 finishes (s)", joint.number("finishCell1"), [12.5, 13.5, 0.08], "near 13"), fitted },
    row("Joint: mean, 13.5-15 s", joint.number("queueLate"), [70, 78, 1.4], "lower"),
    row("Joint, both bursts at 0 s: mean, 4-12 s", together.number("queue4to12"), [75, 86, 0.3], "near 80"),
  ]),
  ...under("Fig. 10: Class II successes a frame", [
    row("RAN-only, cell 1, 4-6 s", ranOnly.number("classTwo4to6"), [16.5, 17.7, 0.31], 17.1),
    row("Joint, cell 1, 6-11 s", joint.number("classTwo6to11"), [6.6, 7.4, 0.09], 7),
    row("Joint, cell 2, 6-11 s", joint.number("classTwo6to11Cell2"), [6.6, 7.4, 0.09], 7),
    row("Joint, cell 2, 13.5-15 s", joint.number("classTwoLateCell2"), [13.4, 14.6, 0.1], 14),
  ]),
];

type Four<Value> = readonly [Value, Value, Value, Value];

function errorRows(run: TwoCells, limits: Four<Limits>, said: Four<string | undefined>): Row[] {
  return [
    row("Class II successes a frame, 3-5 s", run.number("classTwo3to5"), limits[0], said[0]),
    row("Class I successes a frame, 3-5 s", run.number("classOne3to5"), limits[1], said[1]),
    row("Mean queue, 7-11 s", run.number("queue7to11"), limits[2], said[2]),
    row("Finish (s)", run.number("finish"), limits[3], said[3]),
  ];
}

const SPREAD = "Standard deviation of the queue, 7-11 s";

// prettier-ignore
const errors = [
  ...under("Section 5.2: no error", [
    ...errorRows(errorStudy.none, [[16.5, 17.7, 0.21], [8.1, 8.7, 0.2], [75, 86, 0.6], [16.3, 17.3, 0.04]], ["RAN-limited", ANY, ANY, ANY]),
    row(SPREAD, errorStudy.none.number("queueSpread7to11"), [9, 17, 1.47]),
  ]),
  ...under("Fig. 11: half the devices estimated",
    errorRows(errorStudy.under, [[19.3, 20.7, 0.1], [7.4, 8.1, 0.19], [80, 92, 1.1], [15.8, 16.8, 0.02]], ["held to 20", "lower", "near 80", ANY])),
  ...under("Fig. 11: 1.5 times the devices estimated",
    errorRows(errorStudy.over, [[9.2, 10.2, 0.21], [9, 9.8, 0.22], [70, 82, 0.8], [18, 19.2, 0.1]], ["lower", ANY, "near 80", "later"])),
  ...under("Fig. 12: 40% of the feedback flipped", [
    ...errorRows(errorStudy.flipped, [[11, 13.5, 0.85], [8.7, 9.4, 0.28], [60, 90, 8.1], [18, 19.8, 0.32]], ["lower", "higher", ANY, ANY]),
    row(SPREAD, errorStudy.flipped.number("queueSpread7to11"), [28, 48, 5.3], "larger"),
    { label: "Dropped", ours: errorStudy.flipped.number("dropped") },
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
  return under(`Both cells, not in the paper: ${title}`, rows);
}

// prettier-ignore
const comparisons = [
  ...comparison("joint", joint, [[ANY, 5, 0], [0, 0, 0], [23300, 25800, 104], [8.3, 9.1, 0.24], [15.2, 16.1, 0.02]]),
  ...comparison("joint with the default profile", main.remedied),
  ...comparison("no control", main.noControl, [[6900, 7700, 54], [0, 0, 0], [25300, 28000, 164], [7.3, 8.1, 0.21], [12, 13, 0.14]]),
  ...comparison("Overload Start", main.startStop, [[ANY, 60, 9.49], [31000, 38000, 252], [77000, 94000, 717], [5.7, 6.9, 0.2], [16, 17.2, 0.13]]),
  ...comparison("Overload Start with RAN-only barring", main.startStopBarred, [[ANY, 10, 0], [23500, 29000, 143], [58000, 70000, 161], [7.6, 8.4, 0.18], [16, 17.2, 0.16]]),
];

function missed(label: string, ours: Quantity, published: number | string, reason: string): Row {
  return { label, ours, published, known: { as: "not-reproduced", reason } };
}

const TOTALS = "Table 3 is labelled as totals, but its figures match cell 1 alone.";
const RETRIES = "Table 3 says retransmitted, but its figures match all transmissions.";
const RULE = "The paper's rule for the fixed factor gives 0.01, but Table 3 matches 0.1.";
const retries = combine([joint.number("transmissionsCell1")], (sent) => sent - MAIN.devices);

// prettier-ignore
const notReproduced = under("What does not reproduce", [
  missed("RAN-only: dropped in both cells", ranOnly.number("dropped"), 3500, TOTALS),
  missed("CN-only: rejected in both cells", cnOnly.number("rejected"), 12300, TOTALS),
  missed("Joint: true retransmissions, cell 1", retries, 12800, RETRIES),
  missed("CN-only at 0.01: rejected, cell 1", main.cnOnlyByRule.number("rejectedCell1"), 12300, RULE),
  missed("CN-only at 0.01: transmissions, cell 1", main.cnOnlyByRule.number("transmissionsCell1"), 206900, RULE),
  missed("RAN-only: Class I successes, worst second", ranOnly.number("worstSecond"), "8.4 or more", "Barring aims at 8.4 exactly, so that holds only as a long-run mean."),
  missed("Joint: Class II successes, best half second before 3 s", joint.number("classTwoBefore3"), 17.1, "The MME serves 14 a frame, so its feedback cuts in before the radio's limit is reached."),
]);

export const paperRows: readonly Row[] = [...table3, ...figures, ...errors];
export const furtherRows: readonly Row[] = [...comparisons, ...notReproduced];
