import type { Distribution } from "../../kernel/distribution.js";
import type { Measurements } from "../../kernel/measurements.js";
import { runtimeMetrics } from "../../kernel/runtime-metrics.js";
import { groupMetrics, mmeMetrics, shieldMetrics, windowMetrics } from "../../nodes/metrics.js";
import type { Threshold, VariantPlan } from "../../scenario/plan.js";
import { type Figure, valueAt } from "../figures.js";
import { formatCount, formatFigure, formatMs } from "../format.js";
import type { VariantResult } from "../summary.js";
import {
  amountsDiffer,
  countsDiffer,
  sharesDiffer,
  tailsDiffer,
  TIME_MS,
  timesDiffer,
} from "./chance.js";
import { nameOfWindow } from "../../nodes/common/request-tally.js";
import type { TimeWindow } from "../../nodes/settings.js";
import { figuresInWindow, SERVER_METRICS } from "../window-figures.js";

type Path = readonly string[];

/** The figures of a whole run, or of a threshold's window. */
interface Figures {
  readonly result: Pick<VariantResult, "endedAtMs">;
  /** By their paths in the result. */
  readonly distributions: ReadonlyMap<string, Distribution>;
  /** The MME dropped a request just after some node had stalled. */
  readonly droppedAfterStall: boolean;
}

/** What a comparison needs of a run: far less than its recording. */
export interface Compared extends Figures {
  readonly result: VariantResult;
  /** For each threshold that has a window. */
  readonly windows: readonly (Figures | undefined)[];
}

export interface Difference {
  /** The same for the same figure, apart in the same direction. */
  readonly id: string;
  /** With both figures. */
  readonly text: string;
}

const GROUP_FIGURES = ["failed", "skipped", "pending", "late", "latencyMs.p50", "latencyMs.p99"];
const NETWORK_FIGURES = [
  "mme.dropped",
  "mme.followUpsDropped",
  "shield.dropped",
  "hss.timedOut",
  "gateway.timedOut",
  "radio.pagesDropped",
];

/** What each rate is a share of. */
const WHOLES = new Map([
  ["successRate", "requested"],
  ["onTimeRate", "requested"],
  ["dropRate", "received"],
  ["collisionRate", "preambles"],
]);

/** The burst behind a stall has passed through the network by then. */
const AFTER_STALL_MS = 1_000;

function droppedAfterStall(measured: Measurements): boolean {
  const lags = measured.distributionPerInterval(runtimeMetrics.lag);
  const drops = measured.perInterval(mmeMetrics.dropped);
  let stalledAtMs = -Infinity;
  return measured.timesMs.some((toMs, at) => {
    if ((lags[at]?.max ?? 0) > TIME_MS) stalledAtMs = toMs;
    const fromMs = measured.timesMs[at - 1] ?? 0;
    return (drops[at] ?? 0) > 0 && fromMs < stalledAtMs + AFTER_STALL_MS;
  });
}

function windowFigures(measured: Measurements, path: Path, window: TimeWindow): Figures {
  const [part = "", group = ""] = path;
  const within = measured.between(window.fromMs, window.toMs);
  const server = SERVER_METRICS.get(part);
  const values = server
    ? within.distribution(server.queueWait)
    : measured.distribution(windowMetrics.latency, { group, window: nameOfWindow(window) });
  const endedAtMs = Math.min(window.toMs, measured.timesMs.at(-1) ?? 0) - window.fromMs;
  return {
    result: { ...figuresInWindow(measured, path, window), endedAtMs },
    distributions: new Map([
      [server ? `${part}.queueWaitMs` : `groups.${group}.latencyMs`, values],
    ]),
    droppedAfterStall: droppedAfterStall(within),
  };
}

export function comparedOf(
  result: VariantResult,
  measured: Measurements,
  thresholds: readonly Threshold[],
): Compared {
  const waits = (node: string): Distribution =>
    measured.distribution(mmeMetrics.queueWait, { node });
  return {
    result,
    windows: thresholds.map(({ path, window }) => window && windowFigures(measured, path, window)),
    droppedAfterStall: droppedAfterStall(measured),
    distributions: new Map([
      ...[...SERVER_METRICS].map(
        ([part, { queueWait }]) =>
          [`${part}.queueWaitMs`, measured.distribution(queueWait)] as const,
      ),
      ["shield.responseMs", measured.distribution(shieldMetrics.response)],
      ...Object.keys(result.mmes).map((node) => [`mmes.${node}.queueWaitMs`, waits(node)] as const),
      ...Object.keys(result.groups).map(
        (group) =>
          [
            `groups.${group}.latencyMs`,
            measured.distribution(groupMetrics.latency, { group }),
          ] as const,
      ),
    ]),
  };
}

function isTime(path: Path): boolean {
  const [key = "", parent = ""] = path.toReversed();
  const isStatistic =
    ["latencyMs", "queueWaitMs", "responseMs"].includes(parent) && key !== "count";
  return isStatistic || /Ms($|[A-Z])/.test(key);
}

function beyondChance(path: Path, live: Figures, twin: Figures): boolean {
  const [a, b] = [valueAt(live.result, path), valueAt(twin.result, path)];
  const [parent, key = ""] = [path.slice(0, -1), path.at(-1)];
  const sibling = ({ result }: Figures, name: string): number =>
    Number(valueAt(result, [...parent, name]));
  const [liveValues, twinValues] = [live, twin].map((run) =>
    run.distributions.get(parent.join(".")),
  );
  if (liveValues && twinValues && key !== "count") {
    if (typeof a !== "number" || typeof b !== "number") {
      return countsDiffer(liveValues.count, twinValues.count);
    }
    if (!timesDiffer(a, b)) return false;
    return key === "mean" || tailsDiffer(liveValues, twinValues, Math.min(a, b));
  }
  if (typeof a !== "number" || typeof b !== "number") return a !== b;
  // However few they are, drops that only the live run has, and that follow a stall, are no chance.
  if (path.join(".") === "mme.dropped" && b === 0 && live.droppedAfterStall) return true;
  if (isTime(path)) return timesDiffer(a, b);
  if (key.endsWith("Seconds")) return timesDiffer(1e3 * a, 1e3 * b);
  const usualWhole = path[0] === "schemes" ? undefined : WHOLES.get(key);
  const whole = usualWhole && path[0] === "procedures" ? "attempts" : usualWhole;
  if (whole !== undefined) {
    const [liveWhole, twinWhole] = [sibling(live, whole), sibling(twin, whole)];
    return sharesDiffer({ share: a, of: liveWhole }, { share: b, of: twinWhole });
  }
  const isCount = [a, b].every((value) => Number.isInteger(value) && value >= 0);
  if (!isCount) return amountsDiffer(a, b);
  // A request that is only a little slower is still under way when a busy run is cut off.
  const duePerMs = key === "pending" ? sibling(live, "requested") / live.result.endedAtMs : 0;
  return countsDiffer(a, b, duePerMs * TIME_MS);
}

function show(path: Path, value: Figure): string {
  if (typeof value !== "number") return value === null ? "not measured" : String(value);
  if (isTime(path)) return formatMs(value);
  return Number.isInteger(value) ? formatCount(value) : formatFigure(value);
}

/** Where a live run and a virtual one of the same plan are further apart than chance allows. */
export function differencesOf(plan: VariantPlan, live: Compared, twin: Compared): Difference[] {
  const both = (path: Path, runs: readonly Figures[] = [live, twin]): string => {
    const [a, b] = runs.map(({ result }) => show(path, valueAt(result, path)));
    return `${a ?? ""} live, ${b ?? ""} in virtual time`;
  };
  const verdicts = plan.thresholds.flatMap(({ rule, path }, at): Difference[] => {
    const [holds, holdsInTwin] = [live, twin].map(({ result }) => result.thresholds[at]?.ok);
    if (path[0] === "fidelity" || path[0] === "nodes" || holds === holdsInTwin) return [];
    const judged = [live.windows[at] ?? live, twin.windows[at] ?? twin] as const;
    if (!beyondChance(path, ...judged)) return [];
    const text = `"${rule}" ${holds ? "holds" : "fails"} only live: ${both(path, judged)}`;
    return [{ id: rule, text }];
  });
  const paths = [
    ...NETWORK_FIGURES.map((figure) => figure.split(".")),
    ...plan.network.groups.flatMap(({ name }) =>
      GROUP_FIGURES.map((figure) => ["groups", name, ...figure.split(".")]),
    ),
  ];
  const figures = paths
    .filter((path) => beyondChance(path, live, twin))
    .map((path) => {
      const isHigher = Number(valueAt(live.result, path)) > Number(valueAt(twin.result, path));
      return { id: `${path.join(".")} ${isHigher}`, text: `${path.join(".")} is ${both(path)}` };
    });
  return [...verdicts, ...figures];
}
