import { describe, expect, it } from "vitest";
import { accessMetrics, mmeMetrics } from "../../src/nodes/metrics.js";
import { expectNothingHeld } from "../nodes/support/inspect.js";
import { startNetwork } from "../support/network.js";
import { simulateOne } from "../support/simulate.js";

const storm = (meters: string, network = "cells: 2") => `
  duration: 14s
  drain: 30s
  network: { ${network} }
  mme: { capacity: 150/s, t3412: unlimited }
  schemes: { adaptive: {} }
  devices:
    phones: { count: 300, traffic: [{ do: service-request, shape: poisson, rate: 15/s }] }
    meters: { ${meters} }`;
const sudden =
  "count: 1200, priority: low, traffic: [{ do: attach, shape: beta, at: 1s, over: 2s }]";

describe("adaptive", () => {
  it("clears a sudden storm near the MME's speed with standard messages, then falls silent", async () => {
    const network = await startNetwork(storm(sudden));
    network.advanceTo(1_000 + (1.25 * 1_200 * 1_000) / (150 - 15));
    expect(network.result().groups.meters!.succeeded).toBe(1_200);
    network.advanceTo(60_000);
    const { groups, mme } = network.result();
    expect([groups.phones!.successRate, mme.dropped]).toEqual([1, 0]);
    expect(network.value(accessMetrics.preambles, { group: "meters" })).toBeLessThan(2 * 1_200);

    const extended = network.messages.filter(({ pdu }) => {
      const body = pdu!.body as { extensions?: unknown[]; fineBarring?: unknown };
      return pdu!.kind === "schemeMessage" || body.extensions?.length || body.fineBarring;
    });
    expect(extended).toEqual([]);
    const barring = network.sent("systemInformation").filter(({ from }) => from === "enb-1");
    const changes = barring.filter(
      ({ body }, at) => at > 0 && body.valueTag !== barring[at - 1]!.body.valueTag,
    );
    expect(changes.length).toBeGreaterThan(20);
    expect(changes.filter(({ atMs }) => atMs % 80 !== 0)).toEqual([]);
    expectNothingHeld(network);
  });

  it("loses none of the machines that overshoot on a slow S1", async () => {
    const meters =
      "count: 1200, priority: low, traffic: [{ do: attach, shape: uniform, at: 1s, over: 1s }]";
    const network = await startNetwork(storm(meters, "cells: 2, links: { s1: { delay: 50ms } }"));
    network.advanceTo(1_000 + (1.25 * 1_200 * 1_000) / (150 - 15));
    const { groups, mme } = network.result();
    expect([groups.meters!.succeeded, groups.phones!.failed, mme.dropped]).toEqual([1_200, 0, 0]);
  });

  it("is up to the MME's speed within two seconds of an outage", async () => {
    const meters = "count: 1200, priority: low, traffic: [{ do: attach, shape: instant, at: 6s }]";
    const network = await startNetwork(
      `${storm(meters)}\n  faults: [{ at: 500ms, restart: mme-1, down: 6s }]`,
    );
    network.advanceTo(8_500);
    const before = network.result().mme.served;
    network.advanceTo(9_000);
    expect(network.result().mme.served - before).toBeGreaterThan(0.9 * 75);
  });

  const woken = (count: number, priority: string, at: string) =>
    `count: ${count}, priority: ${priority}, traffic: [{ do: trigger, shape: instant, at: ${at} }]`;

  it("pages a crowd no faster than the MME serves it, and phones before machines", async () => {
    const yaml = `${storm(woken(1_000, "low", "1s"))}\n    called: { ${woken(50, "normal", "3s")} }`;
    const network = await startNetwork(yaml);
    network.advanceTo(1_000 + (1.25 * 1_050 * 1_000) / (150 - 15));
    const { groups, mme } = network.result();
    expect([groups.meters!.succeeded, groups.called!.succeeded]).toEqual([1_000, 50]);
    expect([mme.dropped, groups.phones!.failed]).toEqual([0, 0]);
    expect(groups.called!.latencyMs.max).toBeLessThan(1_500);
    expect(network.value(mmeMetrics.pages)).toBe(1_050);
    network.advanceTo(60_000);
    expectNothingHeld(network);
  });

  it("does not page a device that came by itself while its page waited", async () => {
    const early = `count: 20, priority: low, traffic: [
      { do: trigger, shape: instant, at: 1.1s }, { do: tau, shape: uniform, at: 1.5s, over: 1s }]`;
    const yaml = `${storm(woken(1_000, "low", "1s"))}\n    early: { ${early} }`;
    const { measurements, result } = await simulateOne(yaml);
    expect(result.groups.early!.succeeded).toBe(40);
    expect(measurements.total(mmeMetrics.pages)).toBe(1_000);
  });

  it("stops pacing pages once it sees that the MME has no limit", async () => {
    const set = ["mme.capacity=unlimited"];
    const { result } = await simulateOne(storm(woken(500, "low", "1s")), { set });
    expect(result.groups.meters!.succeeded).toBe(500);
    expect(result.groups.meters!.latencyMs.max).toBeLessThan(1_000);
  });

  it("leaves paging to group-paging where both are used", async () => {
    const yaml = storm(woken(1_000, "low", "1s"));
    const { measurements, result } = await simulateOne(yaml, { set: ["schemes.group-paging={}"] });
    expect(result.groups.meters!.succeeded).toBeGreaterThan(900);
    expect(measurements.total(mmeMetrics.pages)).toBeLessThan(500);
  });

  it("does nothing to a load that the MME can carry", async () => {
    const calm = "count: 300, priority: low, traffic: [{ do: attach, shape: uniform, over: 10s }]";
    const { measurements, result } = await simulateOne(storm(calm));
    expect(
      measurements.total(accessMetrics.barred) + measurements.total(accessMetrics.rejected),
    ).toBe(0);
    expect(result.groups.meters!.successRate).toBe(1);
  });

  it("restrains a crowd of normal priority too, and loses none of it", async () => {
    const crowd =
      "count: 900, traffic: [{ do: service-request, shape: uniform, at: 1s, over: 2s }]";
    const { measurements, result } = await simulateOne(storm(crowd));
    expect(measurements.total(mmeMetrics.dropped)).toBe(0);
    expect([result.groups.meters!.successRate, result.groups.phones!.successRate]).toEqual([1, 1]);
  });

  it("bars everyone in steps when the radio alone is the bottleneck", async () => {
    const crowd =
      "count: 4000, traffic: [{ do: service-request, shape: poisson, rate: 250/s, over: 10s }]";
    const yaml = storm(crowd, "radio: { preambles: 4, grants: 1, collision: all-fail }");
    const set = ["mme.capacity=unlimited"];
    const [controlled, plain] = [
      await simulateOne(yaml, { set }),
      await simulateOne(yaml, { set: [...set, "schemes={}"] }),
    ];
    expect(controlled.result.groups.meters!.failed).toBeLessThan(
      0.7 * plain.result.groups.meters!.failed,
    );
  });
});
