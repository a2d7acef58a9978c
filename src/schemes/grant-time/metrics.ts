import type { Labels, Measurements, Metric } from "../api.js";

export const grantMetrics = {
  /** Has `outcome`: granted or refused. */
  decisions: {
    name: "stormbed_grant_decisions_total",
    help: "Machine requests that were granted or refused at a time point.",
  },
  /** Has `reason`: between-points, outside-interval or forbidden. */
  turnedAway: {
    name: "stormbed_grant_turned_away_total",
    help: "Machine requests rejected on arrival.",
  },
  lateRetries: {
    name: "stormbed_grant_late_retries_total",
    help: "Retries that reached the MME after their time point.",
  },
  detached: {
    name: "stormbed_grant_detaches_total",
    help: "Detaches that the MME began because a machine's communication window ended.",
  },
  points: { name: "stormbed_grant_points", help: "Time points since the run began." },
  fullPoints: {
    name: "stormbed_grant_full_points_total",
    help: "Time points at which the limit left no room for a machine.",
  },
  totalLoad: {
    name: "stormbed_grant_total_load_total",
    help: "Connected and granted UEs divided by the limit, summed over all time points.",
  },
  mtcLoad: {
    name: "stormbed_grant_mtc_load_total",
    help: "Machine requests divided by the free places, summed over the time points that had any.",
  },
  requests: {
    name: "stormbed_grant_requests_total",
    help: "Requests that machines sent, not counting retries.",
  },
  delay: {
    name: "stormbed_grant_delay_seconds",
    help: "Time from when a machine first sent a request until it succeeded.",
  },
  backoffs: {
    name: "stormbed_grant_backoffs_total",
    help: "Refusals at time points, counted only for requests that later succeeded.",
  },
  abandoned: {
    name: "stormbed_grant_abandoned_total",
    help: "Requests that machines sent and that failed.",
  },
} as const satisfies Record<string, Metric>;

type Reading = (measured: Measurements) => number;

function total(metric: keyof typeof grantMetrics, labels?: Labels): Reading {
  return (measured) => measured.total(grantMetrics[metric], labels);
}

function over(above: Reading, below: Reading) {
  return (measured: Measurements): number | null =>
    below(measured) > 0 ? above(measured) / below(measured) : null;
}

const succeeded: Reading = (measured) => measured.distribution(grantMetrics.delay).count;
const runSeconds: Reading = ({ timesMs }) => (timesMs.at(-1) ?? 0) / 1_000;
const pointsWithPlaces: Reading = (measured) =>
  total("points")(measured) - total("fullPoints")(measured);

/** The first six are equations 7 to 12 of the thesis. */
export const figures = {
  totalLoad: over(total("totalLoad"), total("points")),
  mtcLoad: over(total("mtcLoad"), pointsWithPlaces),
  grantRate: over(succeeded, total("requests")),
  arrivalsPerSecond: over(total("decisions"), runSeconds),
  grantDelayMs: (measured: Measurements): number | null => {
    const delays = measured.distribution(grantMetrics.delay);
    return delays.count > 0 ? delays.mean : null;
  },
  backoffCount: over(total("backoffs"), succeeded),
  abandonRate: over(total("abandoned"), total("requests")),
  lateRetries: total("lateRetries"),
  fullPoints: total("fullPoints"),
};
