import { setImmediate as nextTurn } from "node:timers/promises";
import { InputError } from "../../kernel/input-error.js";
import { formatDuration } from "../../kernel/units.js";
import { SchemeError } from "../../nodes/hooks/scheme-error.js";
import { captureOf } from "../capture/capture.js";
import { RunError, type Runtime, type VariantJob } from "../runtime.js";
import type { NodeFactory } from "./host.js";
import { VirtualNetwork } from "./network.js";
import { withSeparateSchemes } from "./separate-schemes.js";
import { VirtualLog } from "./virtual-log.js";

/** Signals, progress and the live view get a turn this often, in wall time. */
const YIELD_EVERY_MS = 25;
const EVENTS_PER_SLICE = 2_000;

/** The drain asks the nodes whether they are settled at most this often, in run time. */
const DRAIN_STEP_MS = 10;

/** Runs the load and the drain, sampling as it goes. Gives true if it was interrupted. */
async function drive(network: VirtualNetwork, { plan, signal }: VariantJob): Promise<boolean> {
  const { durationMs, drainMs, sampleIntervalMs } = plan;
  let samples = 1;
  let yieldAtMs = 0;
  for (;;) {
    const sampleMs = samples * sampleIntervalMs;
    const stopMs =
      network.nowMs < durationMs
        ? durationMs
        : Math.min(
            durationMs + drainMs,
            Math.max(network.nowMs + DRAIN_STEP_MS, network.nextEventMs),
          );
    const targetMs = Math.min(sampleMs, stopMs);
    for (let reached = false; !reached;) {
      if (performance.now() >= yieldAtMs) {
        await nextTurn();
        yieldAtMs = performance.now() + YIELD_EVERY_MS;
      }
      if (signal?.aborted) return true;
      reached = network.advanceTo(targetMs, EVENTS_PER_SLICE);
    }
    if (targetMs >= durationMs + drainMs) return false;
    if (targetMs >= durationMs && network.isSettled()) return false;
    if (targetMs === sampleMs) {
      network.sample();
      samples++;
    }
  }
}

function blame(error: unknown, network: VirtualNetwork): unknown {
  if ([InputError, RunError, SchemeError].some((kind) => error instanceof kind)) return error;
  const reason = error instanceof Error ? (error.stack ?? error.message) : String(error);
  const when = formatDuration(network.nowMs);
  return new RunError(`${network.busyNode ?? "a node"} broke at ${when}: ${reason}`, {
    cause: error,
  });
}

/** All nodes in this process, on a seeded event queue. Tests pass nodes of their own. */
export function createVirtualRuntime(factory?: NodeFactory): Runtime {
  return async (job) => {
    const createNode = await withSeparateSchemes(
      factory ?? (await import("../../nodes/create-node.js")).createNode,
      job.plan,
    );
    const log = new VirtualLog();
    const { pcapFile: file } = job;
    const capture = file === undefined ? undefined : captureOf(job.plan, file);
    let hasStarted = false;
    const network: VirtualNetwork = new VirtualNetwork({
      plan: job.plan,
      createNode,
      traceImsi: job.traceImsi,
      onSnapshot: (snapshot) => job.onSnapshot(snapshot),
      onTrace: (event) => job.onTrace?.(event),
      onLog: job.folder && ((line) => log.add(line)),
      tap:
        capture &&
        ((from, to, message) => {
          capture.write(hasStarted ? network.nowMs : 0, from, to, message);
          return true;
        }),
    });
    try {
      network.start();
      hasStarted = true;
      const interrupted = await drive(network, job);
      network.sample();
      return { endedAtMs: network.nowMs, interrupted, fidelityReasons: [] };
    } catch (error) {
      throw blame(error, network);
    } finally {
      const cutShort = capture?.close().cutShort;
      if (cutShort !== undefined) job.onNotice?.(cutShort);
      if (job.folder !== undefined) await log.write(job.folder.path, job.plan.variant);
    }
  };
}

export const virtualRuntime = createVirtualRuntime();
