import { describe, expect, it } from "vitest";
import type { EnbApi } from "../../src/nodes/hooks/enb.js";
import type { Scheme } from "../../src/nodes/hooks/scheme.js";
import { accessMetrics, cellMetrics, groupMetrics } from "../../src/nodes/metrics.js";
import { startNetwork } from "../support/network.js";
import {
  dropFirst,
  expectNothingHeld,
  outcomeOf,
  s1Nas,
  smallScenario,
  steps,
} from "./support/inspect.js";

const withControl = { rest: "schemes: { control: {} }" };

describe("Overload Start with a percentage", () => {
  it("halves the named traffic at every eNodeB, one that joins late too, until Stop", async () => {
    const control: Scheme = {
      name: "control",
      mme(mme) {
        mme.startOverload({ action: "reject-non-emergency-mo-dt", reductionPercent: 50 });
        mme.clock.at(20_000, () => mme.stopOverload());
      },
    };
    const network = await startNetwork(
      `
      duration: 30s
      network: { cells: 2, radio: { model: ideal } }
      mme: { capacity: unlimited }
      schemes: { control: {} }
      faults: [{ at: 0s, restart: enb-2, down: 6s }]
      devices:
        phones: { count: 2000, traffic: [{ do: service-request, shape: constant, rate: 60/s, at: 8s }] }
        alarms: { count: 200, priority: emergency, traffic: [{ do: service-request, shape: constant, rate: 10/s, at: 8s }] }`,
      { schemes: [control] },
    );
    network.advanceTo(20_000);
    for (const cell of ["1", "2"]) {
      const rejected = network.value(accessMetrics.rejected, { cell, group: "phones" });
      const requests = network.value(cellMetrics.connectionRequests, { cell }) - 60;
      expect(Math.abs(rejected / requests - 0.5)).toBeLessThan(0.07);
    }
    expect(network.value(accessMetrics.rejected, { group: "alarms" })).toBe(0);
    const rejects = network.value(cellMetrics.connectionRejects);
    network.advanceTo(32_000);
    expect(network.value(cellMetrics.connectionRejects)).toBe(rejects);
    expect(outcomeOf(network, "phones").successRate).toBe(1);
  });

  it("is repeated, and so is its Stop, so losing either does no lasting harm", async () => {
    const control: Scheme = {
      name: "control",
      mme(mme) {
        mme.clock.at(1_000, () => mme.startOverload({ action: "reject-delay-tolerant-access" }));
        mme.clock.at(5_000, () => mme.stopOverload());
      },
    };
    const network = await startNetwork(smallScenario("count: 1", withControl), {
      schemes: [control],
    });
    dropFirst(network, 2, ({ pdu }) => pdu?.kind === "overloadStart");
    dropFirst(network, 2, ({ pdu }) => pdu?.kind === "overloadStop");
    const overloadedAt = (atMs: number) => (
      network.advanceTo(atMs),
      network.value(cellMetrics.mmesOverloaded)
    );
    expect([1_200, 1_300, 5_200, 5_300].map(overloadedAt)).toEqual([0, 1, 1, 0]);
    network.advanceTo(20_000);
    expectNothingHeld(network);
  });
});

describe("cause #22", () => {
  async function secondRequestAtS(group: string, backoffMs: number | undefined) {
    const control: Scheme = {
      name: "control",
      mme: (mme) => ({
        admit: () => (mme.clock.nowMs < 2_000 ? { action: "reject", backoffMs } : undefined),
      }),
    };
    const yaml = smallScenario(`count: 1, priority: low, ${group}`, withControl);
    const network = await startNetwork(yaml, { schemes: [control] });
    network.advanceTo(3_600_000);
    expect(outcomeOf(network).succeeded).toBe(1);
    return network.sent("rrcConnectionRequest")[1]!.atMs / 1_000 - 1;
  }

  it("keeps a device silent for the T3346 of a protected reject", async () => {
    expect(await secondRequestAtS(steps("service-request@1s"), 40_000)).toBe(40);
  });

  it("is rounded to what the timer's octet can carry", async () => {
    expect(await secondRequestAtS(steps("tau@1s"), 100_000)).toBe(120);
  });

  it("makes a device draw 15 to 30 min if the reject is not protected", async () => {
    const waitS = await secondRequestAtS(steps("attach@1s"), 40_000);
    expect(waitS).toBeGreaterThanOrEqual(900);
    expect(waitS).toBeLessThanOrEqual(1_800);
    expect(await secondRequestAtS(`trustPlainBackoff: true, ${steps("attach@1s")}`, 40_000)).toBe(
      40,
    );
  });

  it("is an ordinary failed attempt without a timer", async () => {
    expect(await secondRequestAtS(steps("attach@1s"), undefined)).toBe(10);
  });
});

describe("access class barring", () => {
  const barring = (set: (enb: EnbApi) => void): Scheme[] => [
    { name: "control", enb: (enb) => void set(enb) },
  ];
  const meters = `count: 1000, priority: low, ${steps("attach@1s")}`;

  it("lets the factor's share pass, and holds the rest for 0.7 to 1.3 barring times", async () => {
    const schemes = barring((enb) => enb.setBarring({ signalling: { factor: 0.25, timeS: 8 } }));
    const network = await startNetwork(smallScenario(meters, withControl), { schemes });
    network.advanceTo(1_000 + 0.7 * 8_000);
    const passed = outcomeOf(network).succeeded;
    expect(Math.abs(passed - 250)).toBeLessThan(45);
    expect(network.value(accessMetrics.backlog)).toBe(1_000 - passed);
    network.advanceTo(1_000 + 1.3 * 8_000);
    expect(network.value(accessMetrics.barred) + outcomeOf(network).succeeded).toBe(2_000 - passed);
    expect(network.value(groupMetrics.failed)).toBe(0);
  });

  it("changes only at the end of a modification period", async () => {
    const schemes = barring((enb) =>
      enb.clock.at(100, () => enb.setBarring({ signalling: { factor: 0, timeS: 4 } })),
    );
    const yaml = smallScenario(`count: 5, ${steps("attach@1s", "tau@2s")}`, withControl);
    const network = await startNetwork(yaml, {
      schemes,
      set: ["network.radio.modificationPeriod=1280ms"],
    });
    network.advanceTo(5_000);
    expect(s1Nas(network, "attachRequest")).toHaveLength(5);
    expect(s1Nas(network, "trackingAreaUpdateRequest")).toHaveLength(0);
  });

  it("refuses a factor that SIB2 cannot carry, naming the scheme", async () => {
    const schemes = barring((enb) => enb.setBarring({ data: { factor: 0.01, timeS: 4 } }));
    await expect(startNetwork(smallScenario(meters, withControl), { schemes })).rejects.toThrow(
      /scheme control threw .* on enb-1.*SIB2 has no factor 0.01/,
    );
  });
});

it("Overload Start and barring end even if every word of their end is lost", async () => {
  const control: Scheme = {
    name: "control",
    mme(mme) {
      mme.startOverload({ action: "reject-delay-tolerant-access" });
      mme.clock.at(60_000, () => mme.stopOverload());
    },
    enb(enb) {
      enb.setExtendedBarring({ classes: [0, 1, 2, 3, 4, 5, 6, 7, 8, 9] });
      enb.clock.at(60_000, () => enb.setExtendedBarring());
    },
  };
  const group = `count: 10, priority: low, start: idle, ${steps("service-request@1s")}`;
  const faults = "faults: [{ at: 59s, impair: enb-1, loss: 100%, for: 40s }]";
  const yaml = smallScenario(group, { rest: `${withControl.rest}\n${faults}` });
  const network = await startNetwork(yaml, { schemes: [control] });
  network.advanceTo(59_000);
  expect(network.value(cellMetrics.mmesOverloaded)).toBe(1);
  expect(outcomeOf(network).pending).toBe(10);
  network.advanceTo(120_000);
  expect(outcomeOf(network).succeeded).toBe(10);
  expectNothingHeld(network);
});
