// Networks drawn at random, and what a shield makes of each in virtual time.
import { Random } from "../../dist/kernel/random.js";
import { mmeMetrics, shieldMetrics } from "../../dist/nodes/metrics.js";
import { runVariant } from "../../dist/run/run-variant.js";
import { parseScenario } from "../../dist/scenario/load.js";

/** Units of work for a whole procedure, when each message costs one. */
const UNITS = { attach: 7, "service-request": 4 };
const QUEUE_MIN = 20;
/** The storm is this many seconds of the MME's work, but at most this many requests. */
const STORM = { seconds: 8, requestsMax: 12_000 };

export function drawNetwork(seed) {
  const random = new Random(`shield/${seed}`);
  const logBetween = (low, high) => Math.exp(random.between(Math.log(low), Math.log(high)));
  const procedure = random.pick(["attach", "attach", "service-request"]);
  const perSecond = Math.round(logBetween(50, 5_000));
  const capacity = perSecond * UNITS[procedure];
  return {
    seed,
    procedure,
    perSecond,
    capacity,
    delayMs: random.chance(0.2) ? 0 : Math.round(random.between(0, 20)),
    queue: Math.max(QUEUE_MIN, Math.round(capacity * logBetween(0.03, 3))),
    cells: random.pick([1, 2, 4]),
    overload: random.pick([2, 4, 4, 20]),
    scheme: random.pick([undefined, undefined, "overload-start", "adaptive"]),
  };
}

async function run({ seed, capacity, queue, delayMs, cells, scheme }, rest) {
  const { variants } = await parseScenario(
    JSON.stringify({
      seed,
      drain: "0s",
      sampleEvery: "50ms",
      network: { cells, radio: { model: "ideal" }, links: { s1: { delay: `${delayMs}ms` } } },
      mme: { capacity: `${capacity}/s`, queue, costs: { followUp: 1 } },
      shield: {},
      schemes: scheme === undefined ? {} : { [scheme]: {} },
      ...rest,
    }),
  );
  return runVariant(variants[0]);
}

const secondsOf = ({ perSecond }) => Math.min(STORM.seconds, STORM.requestsMax / perSecond);

/** A storm, halfway through which the MME's capacity is halved. */
export async function underStorm(network) {
  const { procedure, perSecond, capacity, overload } = network;
  const seconds = secondsOf(network);
  const traffic = [{ do: procedure, shape: "uniform", over: `${seconds / overload}s` }];
  const { result, measurements } = await run(network, {
    duration: `${1.5 * seconds}s`,
    devices: { all: { count: Math.round(perSecond * seconds), priority: "low", traffic } },
    faults: [{ at: `${seconds / 2}s`, capacity: `${capacity / 2}/s` }],
  });
  const messages = measurements.total(
    { name: "stormbed_link_messages_received_total" },
    { node: "mme-1" },
  );
  const waiting = measurements.perInterval(shieldMetrics.queueLength);
  const busy = measurements
    .perInterval(mmeMetrics.busy)
    .filter((_, at) => waiting[at] > 0 && waiting[at - 1] > 0);
  return {
    dropped: (result.mme.dropped + result.mme.followUpsDropped) / messages,
    busy: busy.reduce((sum, each) => sum + each, 0) / (busy.length * 0.05),
    queueMax: result.mme.queueMax,
  };
}

/** Poisson arrivals at half of what the MME serves, from the first instant on. */
export async function atHalfLoad(network) {
  const { procedure, perSecond } = network;
  const seconds = 4 * secondsOf(network);
  const traffic = [{ do: procedure, shape: "poisson", rate: `${perSecond / 2}/s` }];
  const { result, measurements } = await run(network, {
    duration: `${seconds}s`,
    devices: { all: { count: Math.round(perSecond * seconds), priority: "low", traffic } },
  });
  const waits = measurements.distribution(shieldMetrics.queueWait);
  return {
    held: 1 - waits.countAtMost(10) / waits.count,
    pushedBack:
      result.radio.rejected + result.radio.barred + result.shield.rejected + result.shield.dropped,
  };
}
