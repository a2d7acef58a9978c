import { describe, expect, it } from "vitest";
import { cellMetrics, groupMetrics } from "../../../src/nodes/metrics.js";
import { dropFirst, outcomeOf } from "../../nodes/support/inspect.js";
import { startNetwork } from "../../support/network.js";
import { groupRecords, range, scenario, triggersOf, woken } from "./support.js";

const burstAt = (at: string) => `{ do: trigger, shape: uniform, at: ${at}, over: 300ms }`;

describe("group-paging beyond the paper's case", () => {
  it.each([
    { network: "cells: 3, swarms: 2", count: 2, scheme: "" },
    { network: "cells: 3, swarms: 2", count: 3, scheme: "addressing: prefix" },
    { network: "cells: 4, trackingAreas: 2, sites: {}", count: 1, scheme: "" },
    { network: "radio: { model: ideal }", count: 1, scheme: "" },
  ])("wakes each device once with $network, $count MMEs $scheme", async ({ count, ...parts }) => {
    const mme = `capacity: unlimited, ${count > 1 ? `count: ${count}` : ""}`;
    const network = await startNetwork(scenario({ ...parts, mme }));
    network.advanceTo(3_500);
    expect(woken(network)).toEqual(range(600));
    expect(outcomeOf(network).succeeded).toBe(600);
    expect(network.value(cellMetrics.pagesSent)).toBeLessThan(600);
  });

  it("gives each cell a window for its own share of a chunk", async () => {
    const parts = {
      network: "cells: 3",
      group: "cells: [1, 1, 1, 2]",
      scheme: "chunk: all, burstRate: 0/s",
    };
    const network = await startNetwork(scenario(parts));
    network.advanceTo(1_000);
    const windows = groupRecords(network).map(({ from, record }) => [from, record.backoffWindowMs]);
    expect(Object.fromEntries(windows)).toEqual({ "enb-1": 150, "enb-2": 50 });
  });

  it.each([
    {
      name: "part of the group",
      devices: range(600).filter((device) => device % 200 < 150),
      recordsMax: 80,
    },
    {
      name: "every other device",
      devices: range(300).map((device) => 2 * device),
      recordsMax: 300,
    },
    { name: "devices in reverse", devices: range(600).reverse(), recordsMax: 80 },
    {
      name: "scattered devices",
      devices: range(500).map((step) => (step * 271) % 600),
      recordsMax: 500,
    },
  ])("wakes exactly $name", async ({ devices, recordsMax }) => {
    for (const scheme of ["", "addressing: prefix"]) {
      const network = await startNetwork(scenario({ traffic: triggersOf(devices), scheme }));
      network.advanceTo(3_500);
      expect(woken(network)).toEqual(devices.toSorted((a, b) => a - b));
      expect(network.value(cellMetrics.pagesSent)).toBeLessThanOrEqual(recordsMax);
    }
  });

  it("repeats a lost group page as a group page", async () => {
    const network = await startNetwork(scenario());
    dropFirst(network, 2, ({ pdu }) => pdu?.kind === "s1Paging" && pdu.body.sTmsi === null);
    network.advanceTo(12_000);
    expect(woken(network)).toEqual(range(600));
    expect(network.value(cellMetrics.pagesSent)).toBeLessThan(100);
  });

  it("gives devices their IDs as they attach", async () => {
    const traffic = `{ do: attach, shape: uniform, over: 1s }, ${burstAt("3s")}`;
    const network = await startNetwork(scenario({ count: 300, traffic }));
    network.advanceTo(6_000);
    expect(outcomeOf(network).succeeded).toBe(600);
    expect(network.value(cellMetrics.pagesSent)).toBeLessThan(50);
  });

  it("wakes nobody by an ID from before the MME's restart", async () => {
    const back = range(100).map((device) => 2 * device);
    const attach = triggersOf(back, "5s").replace("trigger,", "attach,");
    const traffic = `${attach}, ${triggersOf(back, "8s")}`;
    const network = await startNetwork(scenario({ count: 200, traffic }));
    network.restart("mme-1");
    network.advanceTo(11_000);
    expect(groupRecords(network)).toHaveLength(1);
    expect(network.value(groupMetrics.paged)).toBe(100);
    expect(outcomeOf(network).succeeded).toBe(200);
  });
});

describe("a learnt group", () => {
  const members = range(1_000).map((step) => (step * 617) % 1_500);
  const sorted = (devices: number[]) => devices.toSorted((a, b) => a - b);

  it("needs under a tenth of the records the second time, and wakes only those asked for", async () => {
    const some = members.filter((_, step) => step % 250 < 200);
    const traffic = [
      triggersOf(members),
      triggersOf(members, "10s"),
      triggersOf(some, "20s"),
    ].join();
    const network = await startNetwork(scenario({ count: 1_500, traffic, scheme: "ids: learnt" }));
    network.advanceTo(9_000);
    const first = network.value(cellMetrics.pagesSent);
    expect(first).toBe(1_000);
    network.advanceTo(19_000);
    expect(network.value(cellMetrics.pagesSent) - first).toBeLessThan(first / 10);
    expect(woken(network, 10_000)).toEqual(sorted(members));
    network.advanceTo(29_000);
    expect(woken(network, 20_000)).toEqual(sorted(some));
    expect(outcomeOf(network)).toMatchObject({ succeeded: 2_800, failed: 0 });
  });

  it("pages singly a member whose ID was lost, and tells it again", async () => {
    const traffic = ["0s", "5s", "25s"].map(burstAt).join();
    const network = await startNetwork(scenario({ count: 200, traffic, scheme: "ids: learnt" }));
    dropFirst(network, 5, ({ pdu }) => pdu?.kind === "downlinkNasTransport");
    network.advanceTo(8_000);
    expect(outcomeOf(network).pending).toBe(5);
    network.advanceTo(28_000);
    expect(outcomeOf(network)).toMatchObject({ succeeded: 600, pending: 0 });
  });
});
