import { expect, it } from "vitest";
import { createNode } from "../../src/nodes/create-node.js";
import { decodePdu } from "../support/messages.js";
import { builtInSchemes } from "../../src/schemes/built-in.js";
import { fuzz, INPUTS_PER_SEED } from "./support/fuzz.js";
import { simulation } from "./support/simulation.js";
import { runSeed, type TrialOptions } from "./support/trial.js";

/** That these occur shows that the draws reach overload, handover, transfer and recovery. */
const RARER_MESSAGES = [
  "overloadStart",
  "rrcConnectionReject",
  "x2HandoverRequest",
  "handoverNotify",
  "contextDelegation",
  "cancelLocationRequest",
  "erabSetupRequest",
  "errorIndication",
  "reset",
];

const seeds = (count: number) => Array.from({ length: count }, (_, at) => at + 1);

it("every invariant holds through drawn networks, schemes, loads and faults", async () => {
  const kinds = new Set<string | undefined>();
  const schemes = new Set<string>();
  const tap = (_from: string, _to: string, bytes: Uint8Array) =>
    !!kinds.add(decodePdu(bytes)?.kind);
  for (const seed of seeds(100)) {
    const { draft } = await runSeed(simulation, seed, { tap });
    for (const name of Object.keys(draft.schemes)) schemes.add(name);
  }
  expect([...schemes].sort()).toEqual(builtInSchemes.map(({ name }) => name).sort());
  expect(RARER_MESSAGES.filter((kind) => !kinds.has(kind))).toEqual([]);
}, 600_000);

it("no node is harmed by bad messages, under any built-in scheme", async () => {
  for (const seed of seeds(builtInSchemes.length)) {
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
