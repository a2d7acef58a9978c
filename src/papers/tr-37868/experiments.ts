import { accessMetrics, cellMetrics } from "../../nodes/metrics.js";
import { experiment, rateOverTime, type Experiment, type FinishedRun } from "../contract/index.js";

const BURST_MS = 10_000;

/** Slots are counted until the last preamble, and for the whole burst at least. */
function collisionPercent({ measured, plan }: FinishedRun): number {
  const lastBusy = measured.perInterval(cellMetrics.preambles).findLastIndex((sent) => sent > 0);
  const lengthMs = Math.max(BURST_MS, measured.timesMs[lastBusy] ?? 0);
  const { preambles, slotMs } = plan.network.radio;
  return (100 * measured.total(cellMetrics.collisions)) / ((preambles * lengthMs) / slotMs);
}

const numbers = {
  successPercent: ({ measured }: FinishedRun) =>
    (100 * measured.total(accessMetrics.granted)) / measured.total(accessMetrics.started),
  collisionPercent,
  preamblesPerSuccess: ({ measured }: FinishedRun) =>
    1 + measured.total(accessMetrics.retransmissions) / measured.total(accessMetrics.granted),
};

const curves = {
  started: ({ measured }: FinishedRun) =>
    rateOverTime(measured, measured.perInterval(accessMetrics.started)),
  granted: ({ measured }: FinishedRun) =>
    rateOverTime(measured, measured.perInterval(accessMetrics.granted)),
};

/** Traffic model 2: every device of one cell accesses once, at 10 s times Beta(3, 4). */
export function burstOf(devices: number): Experiment<keyof typeof numbers, keyof typeof curves> {
  return experiment({
    name: `devices-${devices}`,
    scenario: {
      duration: `${BURST_MS}ms`,
      sampleEvery: "100ms",
      network: {
        cells: 1,
        radio: {
          model: "contention",
          slot: "5ms",
          preambles: 54,
          grants: 15,
          collision: "all-fail",
          detection: "ramping",
          responseWindow: "8ms",
          backoff: "20ms",
          transmissions: 10,
        },
      },
      mme: { capacity: "unlimited" },
      devices: {
        machines: {
          count: devices,
          priority: "low",
          start: "idle",
          retries: 0,
          traffic: [{ do: "service-request", shape: "beta", over: `${BURST_MS}ms` }],
        },
      },
    },
    numbers,
    curves,
  });
}
