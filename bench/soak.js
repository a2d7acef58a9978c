import { runtimeMetrics } from "../dist/kernel/runtime-metrics.js";
import { note, runLive } from "./runs.js";
import { count, markdownTable } from "./table.js";

const CAPACITY_PER_SECOND = 100;
const OVERLOAD = 3;
/** The heap and the compiled code find their size in this first part of the run. */
const SETTLING_SHARE = 1 / 3;
/** The most that a flat node's trend may add over the rest. */
const GROWTH_MB_MAX = 5;

function scenarioOf(minutes) {
  const traffic = (procedure, share) => ({
    do: procedure,
    shape: "poisson",
    rate: `${share * OVERLOAD * CAPACITY_PER_SECOND}/s`,
  });
  return {
    duration: `${minutes}min`,
    network: { cells: 2 },
    mme: { capacity: `${CAPACITY_PER_SECOND}/s` },
    devices: {
      phones: { count: 4_000, traffic: [traffic("service-request", 0.6), traffic("tau", 0.2)] },
      // With retries, attaches would multiply the load.
      meters: { count: 4_000, priority: "low", retries: 0, traffic: [traffic("attach", 0.2)] },
    },
  };
}

function meanOf(values) {
  return values.reduce((sum, value) => sum + value, 0) / values.length;
}

/** By least squares. */
function slopeOf(xs, ys) {
  const [meanX, meanY] = [meanOf(xs), meanOf(ys)];
  const covariance = meanOf(xs.map((x, at) => (x - meanX) * (ys[at] - meanY)));
  return covariance / meanOf(xs.map((x) => (x - meanX) ** 2));
}

/** The trend of a node's resident memory. Times are in ms and sizes in bytes. */
function memoryTrend(timesMs, sizes) {
  const sizesMb = sizes.map((bytes) => bytes / 1e6);
  const growthMb = slopeOf(timesMs, sizesMb) * (timesMs.at(-1) - timesMs[0]);
  return { sizesMb, growthMb, isFlat: growthMb <= GROWTH_MB_MAX };
}

/** Prints each node's memory under lasting overload, and says whether all stayed flat. */
export async function soak(minutes) {
  note(`Soaking for ${minutes} min at ${OVERLOAD} times ${CAPACITY_PER_SECOND}/s`);
  const { result, measurements } = await runLive(scenarioOf(minutes));
  const durationMs = minutes * 60_000;
  const settled = measurements.between(SETTLING_SHARE * durationMs, durationMs);
  const nodes = Object.entries(result.nodes).map(([node, { cpuSeconds }]) => ({
    node,
    cpuShare: (1_000 * cpuSeconds) / result.endedAtMs,
    ...memoryTrend(settled.timesMs, settled.perInterval(runtimeMetrics.memory, { node })),
  }));
  const rows = nodes.map(({ node, cpuShare, sizesMb, growthMb, isFlat }) => [
    node,
    ...[sizesMb[0], sizesMb.at(-1), Math.max(...sizesMb)].map((mb) => `${count(mb)} MB`),
    `${growthMb < 0 ? "" : "+"}${growthMb.toFixed(1)} MB`,
    `${(100 * cpuShare).toFixed(1)}%`,
    isFlat ? "yes" : "NO",
  ]);
  const from = `At ${Number((SETTLING_SHARE * minutes).toFixed(1))} min`;
  console.log(markdownTable(["Node", from, "At the end", "Peak", "Trend", "CPU", "Flat"], rows));

  const { received, served } = result.mme;
  const load = received / (CAPACITY_PER_SECOND * minutes * 60);
  console.log(
    `\nIn ${minutes} min the MME received ${count(received)} requests, ` +
      `${load.toFixed(1)} times its capacity, and served ${count(served)}.`,
  );
  for (const reason of result.fidelity.reasons) console.log(`Fidelity: ${reason}`);
  const wasOverloaded = load >= 0.9 * OVERLOAD;
  if (!wasOverloaded) console.log(`The load fell short of ${OVERLOAD} times the capacity.`);
  return wasOverloaded && nodes.every(({ isFlat }) => isFlat);
}
