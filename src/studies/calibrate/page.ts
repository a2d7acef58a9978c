import { stringify } from "yaml";
import { formatMs, formatPercent } from "../../results/format.js";
import type { Cell, Chart, Page, Table, Verdict } from "../../results/report/page.js";
import { perSecond } from "../../results/settings-text.js";
import {
  type Calibration,
  type ComparedFigure,
  type ComparedStep,
  errorText,
  type Fitting,
  isPoor,
  PARTS,
} from "./result.js";

const NOTABLE_ERROR = { ms: 0.25, share: 0.1 };

export function verdictOf({ error }: Fitting): Verdict {
  return isPoor(error)
    ? {
        tone: "warning",
        text: `The model is a poor likeness. Under lasting load, ${errorText(error)}`,
      }
    : { tone: "good", text: `The model follows the MME. Under lasting load, ${errorText(error)}` };
}

export function limitsTable({ limits }: Fitting): Table {
  return {
    columns: ["Procedure", "Capacity", "Limited by"],
    rows: Object.entries(limits).map(([name, limit]) => [
      name,
      perSecond(limit.perSecond),
      PARTS[limit.bottleneck],
    ]),
    note: "Of the model, for each procedure alone, with its later messages and its release.",
  };
}

function modelTable({ model: { s1Delay, ...sections } }: Fitting): Table {
  const inline = (keys: unknown): string =>
    stringify(keys, { collectionStyle: "flow", lineWidth: 0 }).trim();
  const rows = Object.entries({ ...sections, "network.links.s1.delay": s1Delay });
  return {
    columns: ["Key", "Value"],
    rows: rows.flatMap(([key, value]) => (value === undefined ? [] : [[key, inline(value)]])),
  };
}

function figureRow({ name, unit, measured, modelled, error }: ComparedFigure): Cell[] {
  const format = unit === "share" ? formatPercent : formatMs;
  if (error === null) return [name, format(measured), format(modelled), null];
  const hundredths = Math.round(100 * error);
  const value = `${hundredths > 0 ? "+" : ""}${hundredths}${unit === "share" ? " points" : "%"}`;
  const tone = Math.abs(error) > NOTABLE_ERROR[unit] ? "warning" : undefined;
  return [name, format(measured), format(modelled), { value, tone }];
}

function chartOf(steps: readonly ComparedStep[], at: number, title: string, label: string): Chart {
  const attaches = steps.filter(
    ({ kind, procedure }) => procedure === "attach" && kind !== "burst",
  );
  const series = (["measured", "modelled"] as const).map((key) => ({
    label: key,
    style: key === "measured" ? ("points" as const) : ("marked" as const),
    y: attaches.map(({ figures }) => {
      const { unit, [key]: value = null } = figures[at] ?? {};
      return value !== null && unit === "share" ? 100 * value : value;
    }),
  }));
  const x = attaches.map((step) => step.perSecond ?? 0);
  return { title, x: { label: "Attaches offered (1/s)" }, y: { label }, panels: [{ x, series }] };
}

export function calibrationPage(calibration: Calibration, fitting: Fitting): Page {
  const { steps, caveats } = fitting;
  return {
    title: `${calibration.scenario}: a model of its MME`,
    facts: [`${steps.length} steps, ${calibration.runtime}`, `stormbed ${calibration.stormbed}`],
    verdict: { ...verdictOf(fitting), details: caveats },
    sections: [
      { title: "The model", tables: [limitsTable(fitting), modelTable(fitting)] },
      {
        title: "Measured against modelled",
        text: "The model was fitted to these steps, so it may do worse in other storms. Check it with one that your lab can still run.",
        charts: [
          chartOf(steps, 0, "Attaches that succeeded", "Succeeded (%)"),
          chartOf(steps, 1, "Mean latency of an attach", "Latency (ms)"),
        ],
      },
      {
        title: "Each step",
        tables: [
          {
            columns: ["Step", "Measured", "Modelled", "Error"],
            rows: steps.flatMap(({ name, figures }) => [[name], ...figures.map(figureRow)]),
            note: "A time's error is the difference over the measured time plus 10 ms.",
          },
        ],
      },
    ],
  };
}
