import { expect, it } from "vitest";
import { createNode } from "../../src/nodes/create-node.js";
import { fuzz, INPUTS_PER_SEED } from "./support/fuzz.js";
import { simulation } from "./support/simulation.js";
import { runSeed, type TrialOptions } from "./support/trial.js";

const seeds = (count: number) => Array.from({ length: count }, (_, at) => at + 1);

it("every invariant holds through drawn networks, schemes, loads and faults", async () => {
  for (const seed of seeds(80)) await runSeed(simulation, seed);
}, 600_000);

it("no node is harmed by bad messages", async () => {
  for (const seed of seeds(10)) {
    expect((await runSeed(fuzz, seed)).work).toBeGreaterThanOrEqual(INPUTS_PER_SEED);
  }
}, 600_000);

it("a seed sends the same messages every time", async () => {
  const runs: string[][] = [[], []];
  for (const sent of runs) {
    const tap = (from: string, to: string, bytes: Uint8Array) => sent.push(from + to + bytes) > 0;
    await runSeed(simulation, 1, { tap });
  }
  expect(runs[0]!.length).toBeGreaterThan(100);
  expect(runs[1]).toEqual(runs[0]);
});

type Flaw = (...made: [...Parameters<typeof createNode>, ReturnType<typeof createNode>]) => void;

function withFlawedMme(flaw: Flaw): TrialOptions {
  return {
    createNode(settings, env) {
      const node = createNode(settings, env);
      if (settings.role === "mme") flaw(settings, env, node);
      return node;
    },
  };
}

it.each<[string, typeof simulation, Flaw, RegExp]>([
  [
    "leaves timers",
    simulation,
    (_, { clock }) => seeds(30).forEach(() => clock.after(1e9, () => undefined)),
    /left over: mme.* timers\n {2}Replay: npm run simulate -- --seed 3$/,
  ],
  [
    "has a negative gauge",
    simulation,
    (_, { instruments }) => instruments.gauge({ name: "stormbed_x", help: "" }, () => -1),
    /has stormbed_x -1/,
  ],
  [
    "goes deaf after the storm",
    simulation,
    (_, { clock }, node) => clock.at(2e6, () => (node.receive = () => undefined)),
    /no recovery/,
  ],
  [
    "keeps what it receives",
    fuzz,
    (_, _env, node) => {
      const kept: Uint8Array[] = [];
      const receive = node.receive.bind(node);
      Object.assign(node, { kept }).receive = (peer, bytes) =>
        receive(peer, (kept.push(bytes), bytes));
    },
    /kept has grown by .*\n {2}Replay: npm run simulate -- --fuzz --seed 3$/s,
  ],
])("the checks catch an MME that %s", async (_, make, flaw, error) => {
  await expect(runSeed(make, 3, withFlawedMme(flaw))).rejects.toThrow(error);
});
