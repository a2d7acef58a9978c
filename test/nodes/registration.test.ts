import { describe, expect, it } from "vitest";
import type { Scheme } from "../../src/nodes/hooks/scheme.js";
import { groupMetrics, mmeMetrics } from "../../src/nodes/metrics.js";
import { startNetwork } from "../support/network.js";
import {
  dropFirst,
  expectNothingHeld,
  FIRST_IMSI,
  nasTrace,
  outcomeOf,
  s1Nas,
  smallScenario,
  steps,
} from "./support/inspect.js";

const MINUTE = 60_000;

describe("periodic tracking area update", () => {
  it("comes every T3412 of idleness, and is no request of the scenario", async () => {
    const group = `count: 1, start: detached, ${steps("attach@0s", "service-request@60min")}`;
    const network = await startNetwork(smallScenario(group, { mme: "t3412: 54min" }));
    network.advanceTo(170 * MINUTE);
    const updates = s1Nas(network, "trackingAreaUpdateRequest");
    expect(updates.map(({ atMs }) => atMs / MINUTE)).toEqual([54, 114, 168]);
    expect(updates[0]?.nas?.body).toMatchObject({ updateType: 3, active: false });
    expect(network.value(groupMetrics.updates)).toBe(3);
    expect(outcomeOf(network).requested).toBe(2);
  });

  it("spreads the first updates of devices that start idle, with one timer for all", async () => {
    const network = await startNetwork(
      smallScenario("count: 600, start: idle", { mme: "t3412: 1h" }),
    );
    expect(network.timers("swarm-1")).toBe(1);
    network.advanceTo(30 * MINUTE);
    expect(network.value(groupMetrics.updates)).toBe(300);
    network.advanceTo(240 * MINUTE);
    expect(network.value(groupMetrics.updates)).toBe(4 * 600);
    expect(network.value(mmeMetrics.registered)).toBe(600);
  });

  it("goes unheard until the MME detaches the device, which then attaches again", async () => {
    const group = `count: 10, start: idle, ${steps("service-request@0s")}`;
    const network = await startNetwork(smallScenario(group, { mme: "t3412: 10min" }));
    network.advanceTo(1_000);
    const stop = dropFirst(network, Infinity, ({ pdu }) => pdu?.kind === "initialUeMessage");
    network.advanceTo(28 * MINUTE - 1_000);
    expect(network.value(mmeMetrics.registered)).toBe(10);
    network.advanceTo(28 * MINUTE + 1_000);
    expect(network.value(mmeMetrics.registered)).toBe(0);
    stop();
    network.advanceTo(60 * MINUTE);
    expect(network.value(mmeMetrics.served, { procedure: "attach" })).toBe(10);
    expect(network.value(mmeMetrics.registered)).toBe(10);
  });
});

describe("detach", () => {
  it("by the device frees its context, and a second one is skipped", async () => {
    const group = `count: 5, start: idle, ${steps("detach@1s", "detach@2s")}`;
    const network = await startNetwork(smallScenario(group));
    network.advanceTo(20_000);
    expect(outcomeOf(network)).toMatchObject({ succeeded: 5, skipped: 5 });
    expect(network.value(mmeMetrics.contexts)).toBe(0);
    expect(network.value(groupMetrics.registered)).toBe(0);
    expectNothingHeld(network);
  });

  it.each([
    ["an idle device", "0ms", false],
    ["a connected device", "1min", false],
    ["a device that must attach again", "0ms", true],
  ])("by the MME reaches %s", async (_, hold, reattach) => {
    const evictor: Scheme = {
      name: "evictor",
      mme: (mme) => void mme.clock.at(5_000, () => mme.detach(0, { reattach })),
    };
    const group = `count: 1, start: idle, hold: ${hold}, ${steps("service-request@1s")}`;
    const yaml = smallScenario(group, { rest: "schemes: { evictor: {} }" });
    const network = await startNetwork(yaml, { schemes: [evictor], traceImsi: FIRST_IMSI });
    network.advanceTo(20_000);
    expect(network.sent("s1Paging")).toHaveLength(hold === "0ms" ? 1 : 0);
    expect(nasTrace(network).join()).toContain("detachRequest,detachAccept");
    expect(network.value(groupMetrics.registered)).toBe(Number(reattach));
    expect(network.value(mmeMetrics.registered)).toBe(Number(reattach));
    expectNothingHeld(network);
  });
});
