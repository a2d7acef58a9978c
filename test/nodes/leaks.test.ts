import { describe, expect, it } from "vitest";
import { Random } from "../../src/kernel/random.js";
import { cellMetrics, groupMetrics, mmeMetrics } from "../../src/nodes/metrics.js";
import { encodePdu } from "../support/messages.js";
import { startNetwork } from "../support/network.js";
import { expectNothingHeld, outcomeOf, smallScenario, steps } from "./support/inspect.js";

describe("nothing is left behind", () => {
  it("by 1,000 attaches abandoned at any step, then 10,000 attaches and detaches", async () => {
    const cycles = "shape: uniform, over: 1s, every: 10s, times: 10";
    const group = `count: 1000, start: detached, retries: 0, traffic: [
      { do: attach, shape: uniform, over: 1s },
      { do: attach, at: 300s, ${cycles} }, { do: detach, at: 305s, ${cycles} }]`;
    const network = await startNetwork(smallScenario(group), { keepMessages: false });
    const random = new Random("abandon");
    const messagesLeft = new Map<number, number>();
    const stop = network.tap(({ from, pdu }) => {
      if (from !== "swarm-1" || !pdu || !("rnti" in pdu.body)) return undefined;
      // The fifth would be the Attach Complete.
      const left = messagesLeft.get(pdu.body.rnti) ?? 1 + random.below(4);
      messagesLeft.set(pdu.body.rnti, left - 1);
      return left > 0 ? undefined : "drop";
    });
    network.advanceTo(290_000);
    expect(network.value(mmeMetrics.served)).toBeGreaterThan(700);
    expect(network.value(mmeMetrics.contexts)).toBe(0);
    expect(network.value(mmeMetrics.connections) + network.value(cellMetrics.connections)).toBe(0);
    const before = outcomeOf(network).succeeded;
    stop();
    network.advanceTo(500_000);
    expect(outcomeOf(network).succeeded - before).toBe(20_000);
    expect(network.value(mmeMetrics.contexts)).toBe(0);
    expectNothingHeld(network);
  });

  it("by 1,000 devices that fall silent after random access", async () => {
    const network = await startNetwork(`
      duration: 10s
      mme: { t3412: unlimited }
      devices: { ues: { count: 1000, traffic: [{ do: service-request, shape: uniform, over: 2s }] } }`);
    const heard = ["randomAccessPreambles", "rrcConnectionRequest"];
    network.tap(({ from, pdu }) =>
      from === "swarm-1" && !heard.includes(pdu!.kind) ? "drop" : undefined,
    );
    network.advanceTo(3_000);
    expect(network.value(cellMetrics.connections)).toBe(1_000);
    network.advanceTo(20_000);
    expectNothingHeld(network);
  });

  it.each(["enb-1", "swarm-1", "mme-1"])("by 50 connections when %s restarts", async (node) => {
    const group = `count: 50, start: idle, hold: 1h, ${steps("service-request@1s")}`;
    const network = await startNetwork(smallScenario(group));
    network.advanceTo(2_000);
    expect(network.value(mmeMetrics.connections)).toBe(50);
    network.restart(node, 500);
    network.advanceTo(30_000);
    expect(network.value(mmeMetrics.enbs)).toBe(1);
    expect(network.value(mmeMetrics.registered)).toBe(node === "mme-1" ? 0 : 50);
    expectNothingHeld(network);
  });

  it.each([
    ["enb-1", "mme-1"],
    ["mme-1", "enb-1"],
  ])("by a Reset from %s, which leaves the devices registered", async (from, to) => {
    const group = `count: 5, start: idle, hold: 1min, ${steps("service-request@1s")}`;
    const network = await startNetwork(smallScenario(group));
    const held = () =>
      network.value(to === "mme-1" ? mmeMetrics.connections : cellMetrics.connections);
    network.advanceTo(2_000);
    const { enbUeId, mmeUeId } = network.sent("initialContextSetupRequest")[0]!.body;
    network.inject(from, to, encodePdu("reset", { connections: [{ enbUeId, mmeUeId }] }));
    expect(held()).toBe(4);
    network.inject(from, to, encodePdu("reset", {}));
    expect(held()).toBe(0);
    expect(network.sent("resetAcknowledge").map(({ body }) => body.connections.length)).toEqual([
      1, 0,
    ]);
    // The other side, which sent no Reset of its own, is left to Error Indication and guards.
    network.advanceTo(300_000);
    expect(network.value(mmeMetrics.registered)).toBe(5);
    expectNothingHeld(network);
  });
});

describe("ids that wrap at 256", () => {
  it("are never shared, and a stale GUTI does not evict its new holder", async () => {
    const cycles = "shape: uniform, over: 4s, every: 10s, times: 4";
    const yaml = `
      duration: 2min
      network: { radio: { model: ideal }, idSpace: 256 }
      mme: { capacity: unlimited, t3412: unlimited }
      devices:
        churn: { count: 150, hold: 1s, traffic: [{ do: attach, ${cycles} }, { do: detach, at: 5s, ${cycles} }] }
        stay: { count: 100, hold: 1s, traffic: [{ do: attach, shape: uniform, at: 15s, over: 4s }, { do: service-request, shape: instant, at: 100s }] }`;
    const network = await startNetwork(yaml);
    const live = { enb: new Set<number>(), mme: new Set<number>() };
    let shared = 0;
    network.tap(({ pdu }) => {
      if (pdu?.kind === "initialContextSetupRequest") {
        if (live.enb.has(pdu.body.enbUeId) || live.mme.has(pdu.body.mmeUeId)) shared++;
        live.enb.add(pdu.body.enbUeId);
        live.mme.add(pdu.body.mmeUeId);
      } else if (pdu?.kind === "ueContextReleaseComplete") {
        live.enb.delete(pdu.body.enbUeId);
        live.mme.delete(pdu.body.mmeUeId);
      }
    });
    network.advanceTo(120_000);
    const ids = network.sent("initialUeMessage").map(({ body }) => body.enbUeId);
    expect([ids.length, new Set(ids).size]).toEqual([1_400, 256]);
    expect(shared).toBe(0);
    expect(outcomeOf(network, "churn").succeeded).toBe(1_200);
    expect(outcomeOf(network, "stay").succeeded).toBe(200);
    expect(network.value(groupMetrics.rejects)).toBe(0);
    expect(network.value(mmeMetrics.contexts)).toBe(100);
  });
});

describe("gauges", () => {
  it("agree with the messages through rejects, time-outs and detaches", async () => {
    const network = await startNetwork(`
      duration: 20s
      mme: { capacity: 50/s, queue: 20, t3412: unlimited }
      schemes: { delay-shedding: { rejectAfter: 390ms } }
      devices:
        ues:
          count: 400
          hold: 1s
          traffic:
            - { do: attach, shape: uniform, over: 2s }
            - { do: detach, shape: poisson, rate: 20/s, at: 5s }
        alarms: { count: 200, priority: high, traffic: [{ do: service-request, shape: uniform, over: 2s }] }`);
    const count = (kind: Parameters<typeof network.sent>[0]) => network.sent(kind).length;
    for (const atMs of [1_000, 3_000, 8_000, 14_000, 30_000, 200_000]) {
      network.advanceTo(atMs);
      const { received, served, rejected, dropped } = network.result().mme;
      const inService =
        received - served - rejected - dropped - network.value(mmeMetrics.queueLength);
      expect([0, 1]).toContain(inService);
      expect(network.value(cellMetrics.connections)).toBe(
        count("rrcConnectionSetup") - count("rrcConnectionRelease"),
      );
      expect(network.value(groupMetrics.connected)).toBe(network.value(cellMetrics.connections));
      expect(network.value(mmeMetrics.connections)).toBe(
        served + rejected - count("ueContextReleaseComplete"),
      );
      expect(network.value(mmeMetrics.registered)).toBe(network.value(groupMetrics.registered));
    }
    const { rejected, dropped } = network.result().mme;
    expect(
      Math.min(rejected, dropped, network.value(mmeMetrics.served, { procedure: "detach" })),
    ).toBeGreaterThan(0);
  });
});
