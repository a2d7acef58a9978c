import { join } from "node:path";
import { expect } from "vitest";
import type { VariantResult } from "../../../src/results/summary.js";
import { targetLabels } from "../../../src/runtime/live/control/labels.js";
import { loadScenario } from "../../../src/scenario/load.js";
import { summaryIn } from "../../runtime/live/support.js";
import { runCli, startCli } from "../../support/cli.js";
import { eventually, Prometheus } from "./prometheus.js";

export interface WatchedRuns {
  readonly prometheus: Prometheus;
  readonly fromMs: number;
  readonly toMs: number;
  readonly results: Readonly<Record<string, VariantResult>>;
}

/** Runs all variants of the scenario files in `cwd` side by side, as a deployment does. */
export async function watchRuns(cwd: string, files: readonly string[]): Promise<WatchedRuns> {
  const loaded = await Promise.all(files.map((file) => loadScenario(join(cwd, file))));
  const planned = loaded.flatMap(({ variants }, at) =>
    variants.flatMap((plan) => plan.nodes.map((node) => ({ file: files[at]!, plan, node }))),
  );
  const nodes = await Promise.all(
    planned.map(async ({ file, plan, node }) => {
      const flags = [`--scenario=${file}`, `--variant=${plan.variant}`, "--http-port=0"];
      const cli = startCli(["node", node.name, ...flags], { cwd });
      const [, address] = await cli.waitForStderr(/ listening url="http:\/\/([^"]+)"/);
      const flag = `--address=${plan.variant}/${node.name}=${address}`;
      return { file, cli, flag, target: { targets: [address], labels: targetLabels(plan, node) } };
    }),
  );
  const prometheus = await Prometheus.start(nodes.map(({ target }) => target));
  /** Waits until each node has been scraped after now, and gives a time after that. */
  const scraped = async (): Promise<number> => {
    const fresh = `count(timestamp(stormbed_node_resident_bytes) > ${Date.now() / 1_000})`;
    await eventually(() => prometheus.valueOf(fresh), 120).toBe(nodes.length);
    return Date.now() + 1_000;
  };

  const fromMs = await scraped();
  const summaries = await Promise.all(
    files.map(async (file) => {
      const flags = nodes.filter((node) => node.file === file).map(({ flag }) => flag);
      const out = join(cwd, `${file}.run`);
      const { code, stderr } = await runCli(["conduct", file, `--out=${out}`, ...flags], { cwd });
      expect(code, stderr).toBe(0);
      return Object.entries(summaryIn(out).variants);
    }),
  );
  const toMs = await scraped();
  for (const { cli } of nodes) cli.child.kill("SIGKILL");
  return { prometheus, fromMs, toMs, results: Object.fromEntries(summaries.flat()) };
}
