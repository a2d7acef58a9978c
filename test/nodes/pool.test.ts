import { describe, expect, it } from "vitest";
import type { Scheme } from "../../src/nodes/hooks/scheme.js";
import { groupMetrics, mmeMetrics } from "../../src/nodes/metrics.js";
import { startNetwork, type SteppedNetwork } from "../support/network.js";
import { simulate } from "../support/simulate.js";
import { expectNothingHeld, outcomeOf, s1Nas, smallScenario, steps } from "./support/inspect.js";

const perMme = (network: SteppedNetwork, metric: typeof mmeMetrics.served, labels = {}) =>
  network.plan.network.mmes.map(({ name }) => network.value(metric, { ...labels, node: name }));

describe("an MME pool", () => {
  it("shares new devices by relative capacity, and routes them by GUTI afterwards", async () => {
    const group = `count: 120, ${steps("attach@1s", "service-request@2s")}`;
    const mme = "count: 3, relativeCapacity: [10, 20, 30]";
    const network = await startNetwork(smallScenario(group, { mme }));
    network.advanceTo(20_000);
    expect(perMme(network, mmeMetrics.registered)).toEqual([20, 40, 60]);
    expect(perMme(network, mmeMetrics.served, { procedure: "service-request" })).toEqual([
      20, 40, 60,
    ]);
    expect(network.value(groupMetrics.rejects)).toBe(0);
    expectNothingHeld(network);
  });

  it("sends new devices past an overloaded member, whose own devices must wait", async () => {
    const control: Scheme = {
      name: "control",
      mme(mme) {
        if (mme.node === "mme-1") mme.startOverload({ action: "reject-rrc-cr-signalling" });
      },
    };
    const network = await startNetwork(
      `
      duration: 5s
      mme: { count: 3 }
      schemes: { control: {} }
      devices:
        new: { count: 60, ${steps("attach@1s")} }
        old: { count: 60, ${steps("service-request@1s")} }`,
      { schemes: [control] },
    );
    network.advanceTo(5_000);
    expect(perMme(network, mmeMetrics.served, { procedure: "attach" })).toEqual([0, 30, 30]);
    expect(outcomeOf(network, "old")).toMatchObject({ succeeded: 40, pending: 20 });
  });

  it("moves the devices of a killed member to the others, and the rest notice nothing", async () => {
    const network = await startNetwork(`
      duration: 40s
      network: { cells: 2 }
      mme: { count: 3, capacity: 200/s }
      faults: [{ at: 5s, restart: mme-2, down: 1h }]
      devices: { ues: { count: 600, traffic: [{ do: service-request, shape: poisson, rate: 60/s }] } }`);
    network.advanceTo(50_000);
    expect(
      perMme(network, mmeMetrics.served, { procedure: "attach" }).reduce((a, b) => a + b),
    ).toBe(200);
    expect(network.value(mmeMetrics.registered, { node: "mme-1" })).toBeGreaterThan(280);
    expect(network.value(groupMetrics.registered)).toBe(600);

    const lost = network
      .sent("initialUeMessage")
      .filter(({ to, atMs }) => to === "mme-2" && atMs > 4_995);
    expect(outcomeOf(network).failed).toBeLessThanOrEqual(lost.length);
    for (const [code, node] of [
      [1, "mme-1"],
      [3, "mme-3"],
    ] as const) {
      const own = network
        .sent("rrcConnectionRequest")
        .filter(({ body }) => body.sTmsi?.mmeCode === code);
      const answered = network
        .sent("initialContextSetupRequest")
        .filter(({ from, body }) => from === node && body.erabs[0].nas === undefined);
      expect(answered).toHaveLength(own.length);
    }
    expect(outcomeOf(network).latencyMs.p99).toBeLessThan(100);
  });

  it("of four serves at least 3.8 times what one does", async () => {
    const { one, four } = await simulate(`
      duration: 10s
      drain: 0s
      network: { cells: 2, radio: { model: ideal } }
      mme: { capacity: 50/s }
      devices: { ues: { count: 4000, traffic: [{ do: attach, shape: poisson, rate: 250/s }] } }
      variants: { one: {}, four: { mme: { count: 4 } } }`);
    expect(four!.result.mme.served / one!.result.mme.served).toBeGreaterThanOrEqual(3.8);
  });

  it("fetches a context over S10, keys and bearers too, when S1 to its MME is cut", async () => {
    const traffic = steps("pdn-connect@1s, apn: ims", "tau@20s", "service-request@21s");
    const yaml = smallScenario(`count: 10, start: idle, ${traffic}`, {
      mme: "count: 2, apns: [internet, ims]",
      rest: "faults: [{ at: 2s, cut: [enb-1, mme-1] }]",
    });
    const network = await startNetwork(yaml);
    network.advanceTo(60_000);
    expect(outcomeOf(network).succeeded).toBe(30);
    expect(s1Nas(network, "authenticationRequest")).toEqual([]);
    expect(perMme(network, mmeMetrics.registered)).toEqual([0, 10]);
    expect(perMme(network, mmeMetrics.transfers)).toEqual([5, 5]);
    const last = network.sent("initialContextSetupRequest").slice(-10);
    expect(last.map(({ body }) => body.erabs.map(({ erabId }) => erabId).join())).toEqual(
      Array(10).fill("5,6"),
    );
  });

  it("cancels the contexts from before a swarm's restart", async () => {
    const traffic = steps("attach@1s", "attach@2s", "attach@20s");
    const yaml = smallScenario(`count: 9, ${traffic}`, {
      mme: "count: 2",
      rest: "faults: [{ at: 5s, restart: swarm-1 }]",
    });
    const network = await startNetwork(yaml);
    network.advanceTo(60_000);
    expect(network.value(mmeMetrics.contexts)).toBe(9);
  });

  it("cancels the old context of a device that has attached at another member", async () => {
    const yaml = smallScenario(`count: 10, start: idle, ${steps("service-request@20s")}`, {
      mme: "count: 2",
      rest: "faults: [{ at: 2s, cut: [enb-1, mme-1] }]",
    });
    const network = await startNetwork(yaml);
    network.advanceTo(60_000);
    expect(network.value(mmeMetrics.served, { procedure: "attach" })).toBe(5);
    expect(perMme(network, mmeMetrics.contexts)).toEqual([0, 10]);
  });
});
