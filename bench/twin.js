// How often the virtual twin raises a false alarm, and whether it sees a stalled eNodeB.
// Use a machine that is doing nothing else.
import { mkdtemp, readdir, rm } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { parseArgs } from "node:util";
import { loadScenario, run } from "../dist/index.js";
import { note } from "./runs.js";
import { hardware, markdownTable } from "./table.js";

const ROOT = join(import.meta.dirname, "..");
const STALLED = join(ROOT, "test/fixtures/stalled-enb/scenario.yaml");
/** Longer runs are cut to this, so that 30 of them take about ten minutes. */
const DURATION_MS_MAX = 12_000;
const DRAIN_MS_MAX = 2_000;

const { values } = parseArgs({
  options: {
    variants: { type: "string", default: "30" },
    stalled: { type: "string", default: "3" },
  },
});

/** The variants of all built-in scenarios, those with the fewest processes first. */
async function builtInVariants() {
  const variants = [];
  for (const file of (await readdir(join(ROOT, "scenarios"))).sort()) {
    if (!file.endsWith(".yaml")) continue;
    const name = file.replace(/\.yaml$/, "");
    const [{ durationMs, drainMs }] = (await loadScenario(name)).variants;
    const set = [
      `duration=${Math.min(durationMs, DURATION_MS_MAX)}ms`,
      `drain=${Math.min(drainMs, DRAIN_MS_MAX)}ms`,
      // A threshold's window may lie beyond the shortened run.
      "thresholds=[]",
    ];
    const scenario = await loadScenario(name, { set });
    variants.push(...scenario.variants.map((plan) => ({ scenario, plan })));
  }
  return variants.sort((a, b) => a.plan.nodes.length - b.plan.nodes.length);
}

async function fidelityOf({ scenario, plan: { variant } }) {
  const out = await mkdtemp(join(tmpdir(), "stormbed-bench-"));
  const { fidelity } = (await run(scenario, { variants: [variant], out })).variants[variant];
  await rm(out, { recursive: true });
  note(`${scenario.name}, ${variant}: ${fidelity.twin}`);
  for (const reason of [fidelity.whyNotCompared ?? [], fidelity.reasons].flat())
    note(`  ${reason}`);
  return fidelity;
}

async function rowOf(label, variants) {
  const all = [];
  for (const variant of variants) all.push(await fidelityOf(variant));
  const count = (twin) => all.filter((fidelity) => fidelity.twin === twin).length;
  const notOk = all.filter(({ ok }) => !ok).length;
  return [label, all.length, count("agrees"), count("differs"), count("not-compared"), notOk];
}

const stalled = await loadScenario(STALLED);
const rows = [
  await rowOf("Built-in variants", (await builtInVariants()).slice(0, Number(values.variants))),
  await rowOf(
    "Stalled eNodeB",
    Array(Number(values.stalled)).fill({ scenario: stalled, plan: stalled.variants[0] }),
  ),
];
const head = ["Live runs", "Runs", "Twin agrees", "Differs", "Not compared", "Fidelity not ok"];
console.log(`${markdownTable(head, rows)}\n\n${hardware()}`);
