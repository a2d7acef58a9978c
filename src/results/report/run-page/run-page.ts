import { formatDuration } from "../../../kernel/units.js";
import type { Page, Section } from "../page.js";
import type { Topic } from "../view/schema.js";
import { type Column, distinct, type RunFacts } from "./column.js";
import { ladderSection, topologyDiagrams } from "./diagrams.js";
import { resultTables } from "./result-tables.js";
import { faultTables, fidelityTables, schemeTable, setupTable } from "./testbed-tables.js";
import { timeCharts } from "./time-charts.js";
import { thresholdTable, verdictOf } from "./verdict.js";
import { goodputCharts, procedureTables } from "./procedures.js";

const CHART_SECTIONS: readonly (readonly [Topic, string])[] = [
  ["mme", "MME"],
  ["shield", "Shield"],
  ["hss", "HSS"],
  ["gateway", "Gateway"],
  ["outcomes", "Outcomes"],
  ["latency", "Latency"],
  ["radio", "Radio"],
  ["paging", "Paging"],
  ["backoff", "Back-off"],
  ["mobility", "Mobility"],
];

function factsOf(columns: readonly Column[], runs: readonly RunFacts[], stride: number): string[] {
  const list = (key: keyof RunFacts): string => distinct(runs.map((run) => run[key])).join(", ");
  const stepsMs = distinct(columns.flatMap(({ view }) => view.timesMs[0] ?? []));
  const steps = stepsMs.map(formatDuration).join(" or ");
  const thinning = stride > 1 ? `, and a point is the highest of ${stride}` : "";
  return [
    `${list("runtime")} runtime`,
    `seed ${list("seed")}`,
    ...(steps === "" ? [] : [`a sample in the charts covers ${steps}${thinning}`]),
    `stormbed ${list("stormbed")}`,
  ];
}

/** The report of one run, or of several side by side. */
export function runPage(
  columns: readonly Column[],
  runs = distinct(columns.map(({ run }) => run)),
): Page {
  const { charts, stride } = timeCharts(columns);
  const chartsOn = (topic: Topic): Section["charts"] =>
    charts.filter((chart) => chart.topic === topic);
  const schemeSections = distinct(charts.flatMap(({ scheme }) => scheme ?? [])).map((name) => ({
    title: `Scheme ${name}`,
    charts: charts.filter(({ scheme }) => scheme === name),
  }));
  return {
    title: distinct(runs.map(({ scenario }) => scenario)).join(", "),
    facts: factsOf(columns, runs, stride),
    verdict: verdictOf(columns, runs),
    sections: [
      { title: "Thresholds", tables: [thresholdTable(columns)] },
      { title: "Results", tables: resultTables(columns) },
      {
        title: "Procedures",
        tables: procedureTables(columns),
        charts: [...goodputCharts(columns), ...(chartsOn("procedures") ?? [])],
      },
      { title: "Faults", tables: faultTables(columns) },
      ...CHART_SECTIONS.map(([topic, title]) => ({ title, charts: chartsOn(topic) })),
      ...schemeSections,
      ladderSection(columns),
      {
        title: "Topology",
        tables: [setupTable(columns), schemeTable(columns)],
        diagrams: topologyDiagrams(columns),
      },
      { title: "Fidelity", tables: fidelityTables(columns), charts: chartsOn("fidelity") },
    ],
  };
}
