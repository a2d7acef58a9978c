import type { Metric } from "../../kernel/instruments.js";
import { figuresOver } from "../../schemes/admme/figures.js";
import { admmeMetrics } from "../../schemes/admme/metrics.js";
import {
  experiment,
  type Curve,
  type Experiment,
  type FinishedRun,
  type Seeds,
} from "../contract/index.js";

export type FigureName = keyof typeof figuresOver;
export type Mobility = "static" | "walk";
/** From the end of one period to the end of another. */
export type Periods = readonly [from: number, to: number];

export interface Scale {
  readonly cells: number;
  readonly trackingAreas: number;
  /** At each SGW and at the PGW. An eNodeB has one. */
  readonly coreMmes: number;
  readonly uesPerCell: number;
  readonly periodMs: number;
}

export interface Setup {
  readonly name: string;
  readonly mobility: Mobility;
  /** The scheme's. */
  readonly options: Readonly<Record<string, unknown>>;
  /** The run ends with these. */
  readonly last: Periods;
  /** Before the control node speaks, where it does so midway. */
  readonly early?: Periods;
  readonly seeds?: Seeds;
}

export type Trial = Experiment<
  `${"early" | "last"}.${FigureName}`,
  "switches" | "rtt" | "fairness"
>;

/** The paper has a move every 100 min and an update every 30. */
const PERIODS_PER_MOVE = 10 / 3;

function scenarioOf(scale: Scale, { mobility, options, last }: Setup): Record<string, unknown> {
  const periods = (count: number): string => `${Math.round(count * scale.periodMs)}ms`;
  return {
    duration: periods(last[1]),
    sampleEvery: periods(1),
    network: {
      cells: scale.cells,
      trackingAreas: scale.trackingAreas,
      radio: { model: "ideal" },
      sites: {
        enb: { mmes: 1, delay: "2ms" },
        sgw: { mmes: scale.coreMmes, delay: "20ms" },
        pgw: { mmes: scale.coreMmes, delay: "3ms" },
      },
    },
    mme: { capacity: "unlimited", t3412: "unlimited" },
    devices: {
      ues: {
        count: scale.cells * scale.uesPerCell,
        start: "idle",
        moveEvery: mobility === "walk" ? periods(PERIODS_PER_MOVE) : "never",
        traffic: [{ do: "tau", shape: "periodic", period: periods(1) }],
      },
    },
    schemes: { admme: options },
  };
}

/** The baselines have no state, and with one ADMME at a site its load is the site's. */
function fittedOf({ coreMmes }: Scale, { options }: Setup): string | undefined {
  if (options.policy !== undefined) return undefined;
  const state = "a UE's state carries over by ADMME when the candidates change";
  return coreMmes > 1 ? `${state}; load is counted for each site` : state;
}

export function trial(scale: Scale, setup: Setup): Trial {
  const { name, seeds, last, early = last } = setup;
  const numbers = Object.entries({ early, last }).flatMap(([when, [from, to]]) =>
    Object.entries(figuresOver).map(([figure, read]) => [
      `${when}.${figure}`,
      ({ measured }: FinishedRun) =>
        read(measured.between(from * scale.periodMs, to * scale.periodMs)),
    ]),
  );
  const byPeriod =
    (metric: Metric, factor: number) =>
    ({ measured }: FinishedRun): Curve => {
      const load = measured.between(0, last[1] * scale.periodMs);
      return {
        x: load.timesMs.map((timeMs) => timeMs / scale.periodMs),
        y: load.perInterval(metric).map((value) => value * factor),
      };
    };
  return experiment({
    name,
    seeds,
    fitted: fittedOf(scale, setup),
    scenario: scenarioOf(scale, setup),
    numbers: Object.fromEntries(numbers) as Trial["numbers"],
    curves: {
      switches: byPeriod(admmeMetrics.switchRate, 100),
      rtt: byPeriod(admmeMetrics.rtt, 1_000),
      fairness: byPeriod(admmeMetrics.fairness, 1),
    },
  });
}
