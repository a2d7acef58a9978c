import { simulateOne, type PlanOptions } from "../../support/simulate.js";

/** 600 meters update within 2 s, at twice the capacity and more, while phones make calls. */
const STORM = `
duration: 7s
drain: 0s
sampleEvery: 100ms
network: { cells: 2, radio: { collision: all-fail } }
mme: { capacity: 200/s }
devices:
  phones:
    count: 200
    traffic: [{ do: service-request, shape: poisson, rate: 20/s, over: 6s }]
  meters:
    count: 600
    priority: low
    start: idle
    traffic: [{ do: tau, shape: beta, at: 1.5s, over: 2s }]
`;

export const INSTANT = "devices.meters.traffic=[{ do: tau, shape: instant, at: 1.5s }]";

/** `schemes` is YAML, and each change a `PATH=VALUE`. */
export async function storm(schemes: string, set: string[] = [], options: PlanOptions = {}) {
  const outcome = await simulateOne(STORM, { ...options, set: [`schemes={ ${schemes} }`, ...set] });
  const { mme, groups } = outcome.result;
  const verdict = {
    dropped: mme.dropped,
    phones: groups.phones?.successRate,
    meters: groups.meters?.successRate,
  };
  return { ...outcome, verdict };
}

export const UNHARMED = { dropped: 0, phones: 1, meters: 1 };
