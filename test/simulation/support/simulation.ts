import assert from "node:assert/strict";
import { groupMetrics, mmeMetrics } from "../../../src/nodes/metrics.js";
import { drawFaults } from "./faults.js";
import { addHardCases } from "./hard-cases.js";
import type { Trial } from "./trial.js";
import { WatchedNetwork } from "./watched-network.js";
import { addRound, Dice, drawScenario, planOf, planWithAllowedSchemes, TIMELINE } from "./world.js";

const CHECK_EVERY_MS = 4_000;
/** A scheme may detach a machine once it is served, which would leave nobody to trigger. */
const ROUNDS = [{ do: "service-request" }, { do: "tau", priority: "normal" }, { do: "trigger" }];
const { stormMs, calmMs, roundMs } = TIMELINE;

function expectNoRequestLostInMme(watched: WatchedNetwork): void {
  const { received, served, rejected, dropped } = mmeMetrics;
  const ended = watched.total(served) + watched.total(rejected) + watched.total(dropped);
  const missing = watched.total(received) - ended;
  assert(missing === 0, `the MMEs cannot account for ${missing} requests`);
}

/** A storm with faults, a long calm, and then rounds of requests that must all succeed. */
export async function simulation(seed: number): Promise<Trial> {
  const dice = new Dice(`simulation/${seed}`);
  const draft = drawScenario(dice, seed);
  if (dice.chance(0.4)) addHardCases(dice, draft);
  draft.faults = drawFaults(dice, await planWithAllowedSchemes(draft));
  const groups = Object.values(draft.devices);
  for (const [at, what] of ROUNDS.entries()) {
    addRound(groups, what, calmMs + at * roundMs + 1_000);
  }
  const plan = await planOf(draft);
  const names = Object.keys(draft.devices);
  // With no retry, a request fails when the MME turns out to have forgotten its device.
  const patient = names.filter((name) => draft.devices[name]?.retries !== 0);

  const run: Trial["run"] = (options) => {
    const watched = new WatchedNetwork(plan, options);
    watched.network.start();
    for (let atMs = CHECK_EVERY_MS; atMs <= stormMs; atMs += CHECK_EVERY_MS) {
      watched.advanceTo(atMs);
    }
    watched.stopWalks();
    watched.advanceTo(calmMs);
    const stuck = watched.total(groupMetrics.pending) - watched.total(groupMetrics.held);
    assert(stuck <= 0, `${stuck} requests never end`);
    // Rarely, devices return together and earn a second back-off. Those must end by the rest.
    const isFree = (group: string) => watched.total(groupMetrics.held, { group }) === 0;
    const free = names.filter(isFree);
    watched.expectRound("service requests", calmMs + roundMs, patient.filter(isFree));
    watched.expectRound("updates", calmMs + 2 * roundMs, free);
    watched.expectRound("triggers", calmMs + 3 * roundMs, free);
    watched.expectRest();
    expectNoRequestLostInMme(watched);
    // Every device has just been served, so one context more is one that is held twice.
    const contexts = watched.total(mmeMetrics.contexts);
    assert(contexts === watched.devices, `${contexts} contexts for ${watched.devices} devices`);
    return watched.total(mmeMetrics.received);
  };
  return { draft, run };
}
