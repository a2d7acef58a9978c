import { describe, expect, it } from "vitest";
import { groupMetrics, mmeMetrics } from "../../../src/nodes/metrics.js";
import { grantMetrics } from "../../../src/schemes/grant-time/metrics.js";
import { expectNothingHeld, nasTrace, FIRST_IMSI } from "../../nodes/support/inspect.js";
import { nasOf } from "../../nodes/support/inspect.js";
import { startNetwork } from "../../support/network.js";
import { arrivalsMs, doneAtMs, figuresOf, group, runTo, yamlOf } from "./support.js";

/** Takes the only place from 0 s on. */
const caller = (hold: string) => group("phone", 1, "service-request@0s", `hold: ${hold}`);

describe("time points", () => {
  it.each(["attach", "service-request", "tau"])("grant %s up to the limit", async (procedure) => {
    const devices = [group("ues", 5, `${procedure}@500ms`)];
    const network = await runTo(4_000, yamlOf("limit: 2, backoff: heuristic", devices));
    expect(figuresOf(network)).toEqual({
      totalLoad: 5 / 2 / 4,
      mtcLoad: (5 + 3 + 1) / 2 / 4,
      grantRate: 1,
      arrivalsPerSecond: 9 / 4,
      grantDelayMs: (2 * 500 + 2 * 1_500 + 2_500) / 5,
      backoffCount: (2 * 1 + 2) / 5,
      abandonRate: 0,
      lateRetries: 0,
      fullPoints: 0,
    });
    expect(network.value(grantMetrics.decisions, { outcome: "granted" })).toBe(5);
    expect(network.value(grantMetrics.decisions, { outcome: "refused" })).toBe(4);
    expect(network.value(grantMetrics.turnedAway, { reason: "between-points" })).toBe(5);
    network.advanceTo(60_000);
    expectNothingHeld(network);
  });

  it("keep a device trying by its rule while a phone has the place", async () => {
    const devices = [caller("25s"), group("ues", 1, "attach@100ms")];
    const network = await runTo(40_000, yamlOf("limit: 1, backoff: fibonacci", devices));
    const points = [1, 2, 4, 7, 12, 20, 33].map((second) => second * 1_000 - 250);
    expect(arrivalsMs(network)).toEqual([0, 100, ...points]);
    expect(doneAtMs(network, { phone: 0, ues: 100 })).toEqual({ phone: 0, ues: 33_000 });
    expect(figuresOf(network)).toMatchObject({ backoffCount: 6, fullPoints: 24 });
    expectNothingHeld(network);
  });

  it.each([
    ["count", { old: 4_000, early: 5_000, urgent: 6_000 }],
    ["deadline", { urgent: 4_000, old: 5_000, early: 6_000 }],
    ["arrival", { early: 4_000 }],
  ])("serve in order of %s", async (order, expected) => {
    const devices = [
      caller("3500ms"),
      group("old", 1, "attach@100ms"),
      group("early", 1, "attach@3100ms"),
      group("urgent", 1, "attach@3200ms", "priority: low, deadline: 20s"),
    ];
    const network = await startNetwork(
      yamlOf(`limit: 1, backoff: heuristic, order: ${order}`, devices),
    );
    network.advanceTo(3_500);
    // All three come back in one instant. Of these, `early` is to reach the MME first.
    const lateMs = { "001010000000002": 10, "001010000000004": 5 };
    network.tap((message) => {
      const delayMs = message.to === "mme-1" && lateMs[nasOf(message)?.body.imsi];
      return delayMs && network.nowMs < 4_500 ? { delayMs } : undefined;
    });
    network.advanceTo(7_000);
    expect(doneAtMs(network, { old: 100, early: 3_100, urgent: 3_200 })).toMatchObject(expected);
  });

  it("give up at once a request whose next point is past its deadline", async () => {
    const devices = [
      caller("1min"),
      group("ues", 1, "attach@100ms", "priority: low, deadline: 6s"),
    ];
    const network = await runTo(3_000, yamlOf("limit: 1, backoff: binary", devices));
    expect(network.value(groupMetrics.failed)).toBe(1);
    expect(figuresOf(network)).toMatchObject({ abandonRate: 1, grantRate: 0 });
  });

  it("let a paged machine and a normal-priority request pass between points", async () => {
    const override = "{ do: service-request, shape: instant, at: 100ms, priority: normal }";
    const devices = [
      group("paged", 1, "trigger@100ms"),
      `dual: { count: 1, priority: low, traffic: [${override}] }`,
    ];
    const network = await runTo(900, yamlOf("", devices));
    expect(network.result().mme).toMatchObject({ served: 2, rejected: 0 });
  });

  it("grant a PDN request's connection once, and periodic updates too", async () => {
    const devices = [group("ues", 3, "pdn-connect@100ms")];
    const mme = "capacity: unlimited, t3412: 10s";
    const network = await runTo(18_000, yamlOf("limit: 1", devices, { mme }));
    expect(network.value(groupMetrics.succeeded)).toBe(3);
    expect(network.value(groupMetrics.updates)).toBe(3);
    expect(network.value(grantMetrics.decisions, { outcome: "granted" })).toBe(6);
    expect(figuresOf(network).lateRetries).toBe(0);
  });

  it.each(["1s", "10s"])("count late retries, and still serve them, %s apart", async (step) => {
    const devices = [group("ues", 1, "attach@100ms")];
    const slow = { network: "links: { delay: 20ms }" };
    const network = await runTo(21_000, yamlOf(`step: ${step}, guard: 10ms`, devices, slow));
    expect(figuresOf(network)).toMatchObject({ lateRetries: 1, grantRate: 1 });
  });
});

describe("the communication window", () => {
  const run = async (options: string, hold: string) => {
    const keys = `priority: low, imsi: ${FIRST_IMSI}, hold: ${hold}`;
    const yaml = yamlOf(options, [group("ues", 1, "attach@100ms", keys)]);
    return startNetwork(yaml, { traceImsi: FIRST_IMSI });
  };

  it("is announced, and ends in a detach of a device that is still connected", async () => {
    const network = await run("window: 300ms", "1min");
    network.advanceTo(1_299);
    expect(network.value(groupMetrics.connected)).toBe(1);
    network.advanceTo(1_300);
    expect(nasTrace(network).slice(-3)).toEqual([
      "emmInformation",
      "detachRequest",
      "detachAccept",
    ]);
    expect(network.value(mmeMetrics.registered)).toBe(0);
    network.advanceTo(60_000);
    expectNothingHeld(network);
  });

  it.each([
    ["connected", 1],
    ["all", 0],
  ])("with detach: %s leaves %i idle device registered", async (detach, registered) => {
    const network = await run(`detach: ${detach}`, "0ms");
    network.advanceTo(5_000);
    expect(network.value(groupMetrics.registered)).toBe(registered);
    expect(network.value(mmeMetrics.registered)).toBe(registered);
  });

  it("frees its place by the next point, even if it lasts a whole step", async () => {
    const devices = [group("ues", 3, "attach@100ms", "priority: low, hold: 1min")];
    const network = await runTo(5_000, yamlOf("limit: 1, window: 1s, backoff: heuristic", devices));
    expect(doneAtMs(network, { ues: 100 })).toEqual({ ues: 3_000 });
  });
});

describe("grant and forbidden intervals", () => {
  const intervals = (spans: string) => `intervals: { ues: { every: 20s, ${spans} } }`;

  it.each([
    ["grant: { at: 5s, for: 5s }", 1_100, 6_000, "outside-interval"],
    ["grant: { at: 5s, for: 5s }", 9_100, 26_000, "outside-interval"],
    ["grant: { at: 15s, for: 10s }", 1_100, 2_000, "between-points"],
    ["forbidden: { for: 8s }", 1_100, 9_000, "forbidden"],
    ["grant: { at: 10s, for: 5s }, forbidden: { for: 8s }", 1_100, 11_000, "forbidden"],
  ])("with %s, a request at %i ms is served at %i ms", async (spans, dueMs, doneMs, reason) => {
    const devices = [group("ues", 1, `attach@${dueMs}ms`), group("free", 1, "attach@1100ms")];
    const network = await runTo(30_000, yamlOf(intervals(spans), devices));
    expect(doneAtMs(network, { ues: dueMs, free: 1_100 })).toEqual({ ues: doneMs, free: 2_000 });
    expect(network.value(mmeMetrics.rejected)).toBe(2);
    expect(network.value(grantMetrics.turnedAway, { reason })).toBeGreaterThan(0);
  });

  it("start a device's series afresh in the next grant interval", async () => {
    const devices = [caller("1min"), group("ues", 1, "attach@100ms")];
    const options = `limit: 1, backoff: binary, ${intervals("grant: { for: 10s }")}`;
    const network = await runTo(30_000, yamlOf(options, devices));
    const points = [1, 3, 7, 21, 23, 27].map((second) => second * 1_000 - 250);
    expect(arrivalsMs(network).slice(2)).toEqual(points);
  });

  it("end a window with the grant interval", async () => {
    const devices = [group("ues", 1, "attach@1100ms", "priority: low, hold: 1min")];
    const network = await runTo(2_099, yamlOf(intervals("grant: { for: 2100ms }"), devices));
    expect(network.value(groupMetrics.connected)).toBe(1);
    network.advanceTo(2_100);
    expect(network.value(groupMetrics.connected)).toBe(0);
  });

  it.each([
    ["grant: { at: 8s, for: 5s }", 100],
    ["forbidden: { for: 8s }", 9_000],
  ])("with %s, a normal-priority request is served at %i ms", async (spans, doneMs) => {
    const override = "{ do: service-request, shape: instant, at: 100ms, priority: normal }";
    const devices = [`ues: { count: 1, priority: low, traffic: [${override}] }`];
    const network = await runTo(10_000, yamlOf(`guard: 1ms, ${intervals(spans)}`, devices));
    expect(Math.abs(doneAtMs(network, { ues: 100 }).ues! - doneMs)).toBeLessThanOrEqual(1);
  });
});
