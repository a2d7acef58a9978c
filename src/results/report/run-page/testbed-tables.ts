import { formatDuration } from "../../../kernel/units.js";
import { statisticOf } from "../../figures.js";
import { formatMs } from "../../format.js";
import type { Cell, Table } from "../page.js";
import { alike, type Column, distinct } from "./column.js";

const ROWS_PER_VARIANT_MAX = 8;
export const FAULTS_SHOWN_MAX = 50;

function setupOf({ run, view }: Column): Map<string, string> {
  return new Map([["Run", `${run.scenario}, ${run.runtime}, seed ${run.seed}`], ...view.setup]);
}

/** Variants with the same settings share a column. */
export function setupTable(columns: readonly Column[]): Table {
  const sets = alike(columns, (column) => JSON.stringify([...setupOf(column)]));
  const setups = sets.map(({ first }) => setupOf(first));
  const keys = distinct(setups.flatMap((setup) => [...setup.keys()]));
  return {
    columns: ["Setting", ...sets.map(({ label }) => label ?? "Value")],
    rows: keys.map((key) => [key, ...setups.map((setup) => setup.get(key) ?? null)]),
  };
}

export function schemeTable(columns: readonly Column[]): Table {
  const rows = columns.map(({ label, view }) => [label, view.schemes.join(", ") || "none"]);
  const hasAny = columns.some(({ view }) => view.schemes.length > 0);
  return { columns: ["Variant", "Schemes"], rows: hasAny ? rows : [] };
}

export function faultTables(columns: readonly Column[]): Table[] {
  return alike(columns, ({ result }) => JSON.stringify(result.faults)).map(({ first, label }) => {
    const { faults } = first.result;
    return {
      columns: [label === undefined ? "Fault" : `Fault in ${label}`, "At", "For"],
      rows: faults
        .slice(0, FAULTS_SHOWN_MAX)
        .map(({ description, atMs, forMs }) => [
          description,
          formatDuration(atMs),
          forMs === null ? "the rest of the run" : formatDuration(forMs),
        ]),
      ...(faults.length > FAULTS_SHOWN_MAX && {
        note: `The first ${FAULTS_SHOWN_MAX} of ${faults.length}, here and in the charts.`,
      }),
    };
  });
}

function fidelityRows({ label, result, run }: Column): Cell[][] {
  const { ok, reasons } = result.fidelity;
  if (ok) {
    const value = run.runtime === "virtual" ? "Virtual time cannot fall behind" : "It kept up";
    return [[label, { value, tone: "good" }]];
  }
  const more = reasons.length - ROWS_PER_VARIANT_MAX;
  return [
    ...reasons
      .slice(0, ROWS_PER_VARIANT_MAX)
      .map((value, at): Cell[] => [at === 0 ? label : "", { value, tone: "warning" }]),
    ...(more > 0 ? [["", `and ${more} more in summary.json`]] : []),
  ];
}

function twinRows({ result: { fidelity } }: Column): Cell[][] {
  if (fidelity.twin === "agrees") {
    return [["", { value: "The same run in virtual time agrees", tone: "good" }]];
  }
  const why = fidelity.whyNotCompared;
  return why === undefined ? [] : [["", `Not compared with a virtual twin: ${why}`]];
}

function nodeRows({ label, result }: Column): Cell[][] {
  const nodes = Object.entries(result.nodes ?? {});
  const rows = nodes
    .toSorted(([, a], [, b]) => b.cpuSeconds - a.cpuSeconds)
    .slice(0, ROWS_PER_VARIANT_MAX)
    .map(([name, { cpuSeconds, rssMbMax, lagMs }]) => [
      name,
      cpuSeconds.toFixed(2),
      Math.round(rssMbMax),
      formatMs(statisticOf(lagMs, "p99")),
      formatMs(statisticOf(lagMs, "max")),
    ]);
  const part = rows.length < nodes.length ? `: the busiest ${rows.length} of ${nodes.length}` : "";
  return rows.length === 0 ? [] : [[label + part], ...rows];
}

export function fidelityTables(columns: readonly Column[]): Table[] {
  return [
    {
      columns: ["Variant", "The testbed"],
      rows: columns.flatMap((column) => [...fidelityRows(column), ...twinRows(column)]),
    },
    {
      columns: ["Node", "CPU (s)", "Peak memory (MB)", "Lag, p99", "Lag, longest"],
      rows: columns.flatMap(nodeRows),
    },
  ];
}
