import { fork } from "node:child_process";
import { once } from "node:events";
import { mkdtemp, rm, writeFile } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { createLiveRuntime } from "../dist/runtime/live/live-runtime.js";
import { runVariant } from "../dist/run/run-variant.js";
import { parseScenario } from "../dist/scenario/load.js";

/** One swarm, one eNodeB and one MME, with nothing but the CPU to limit them. */
export function unlimited({ network, mme, ...rest }) {
  return {
    network: { radio: { model: "ideal" }, ...network },
    mme: { capacity: "unlimited", ...mme },
    ...rest,
  };
}

export function note(text) {
  console.error(text);
}

/** The one message that a module of this folder sends, when run as a process of its own. */
export async function inProcess(module, argument) {
  const child = fork(resolve(import.meta.dirname, module), [JSON.stringify(argument)]);
  let answer;
  child.once("message", (message) => (answer = message));
  const [code, signal] = await once(child, "close");
  if (answer === undefined) throw new Error(`${module} ended (${code ?? signal}) with no result`);
  return answer;
}

/** Gives `result`, `cpuS` and `rssMb` of a virtual run in a fresh process, after a warm-up. */
export function runVirtual(scenario, warmUp, checkout = join(import.meta.dirname, "..")) {
  return inProcess(resolve(checkout, "bench/virtual-process.js"), { scenario, warmUp });
}

/**
 * Gives `result` and `measurements` of a live run, and `readyS`, the time from starting the
 * processes to run time 0. The run ends early once `giveUp` says so of a node's snapshot.
 */
export async function runLive(scenario, giveUp = () => false) {
  const path = await mkdtemp(join(tmpdir(), "stormbed-bench-"));
  const folder = { path, scenarioFile: join(path, "scenario.yaml") };
  const parsed = await parseScenario(JSON.stringify({ name: "bench", ...scenario }));
  await writeFile(folder.scenarioFile, parsed.toYaml());

  const early = new AbortController();
  const startMs = performance.now();
  let readyMs = Infinity;
  const runtime = (job) =>
    createLiveRuntime()({
      ...job,
      onSnapshot(snapshot) {
        readyMs = Math.min(readyMs, performance.now() - startMs - snapshot.atMs);
        job.onSnapshot(snapshot);
        if (giveUp(snapshot)) early.abort();
      },
    });
  const outcome = await runVariant(parsed.variants[0], { runtime, folder, signal: early.signal });
  // A run that broke keeps its folder, for the logs that its error names.
  await rm(path, { recursive: true });
  return { ...outcome, readyS: readyMs / 1_000 };
}
