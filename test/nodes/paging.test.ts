import { describe, expect, it } from "vitest";
import { cellMetrics, groupMetrics, mmeMetrics } from "../../src/nodes/metrics.js";
import { startNetwork } from "../support/network.js";
import { dropFirst, expectNothingHeld, outcomeOf, steps } from "./support/inspect.js";

const scenario = (group: string, network = "") => `
  duration: 1min
  network: { ${network} }
  mme: { capacity: unlimited, t3412: unlimited }
  devices: { ues: { imsi: 001010123456789, ${group} } }`;

describe("a trigger", () => {
  it("is paged at the device's occasion, and answered with mt-Access", async () => {
    const group = `count: 1, start: idle, priority: low, ${steps("trigger@1s")}`;
    const network = await startNetwork(scenario(group, "paging: { cycle: 1280ms }"));
    network.advanceTo(20_000);
    // UE_ID 277 listens in frame 21, subframe 9.
    expect(network.sent("rrcPaging").map(({ atMs }) => atMs)).toEqual([1_280 + 219]);
    expect(network.sent("initialUeMessage")[0]?.body.establishmentCause).toBe(2);
    expect(outcomeOf(network).succeeded).toBe(1);
    expectNothingHeld(network);
  });

  it("is paged in the device's tracking area alone", async () => {
    const group = `count: 1, start: idle, cells: [5], ${steps("trigger@1s")}`;
    const network = await startNetwork(scenario(group, "cells: 6, trackingAreas: 2"));
    network.advanceTo(5_000);
    expect(network.sent("s1Paging").map(({ to }) => to)).toEqual(["enb-4", "enb-5", "enb-6"]);
    expect(network.value(groupMetrics.paged)).toBe(1);
  });

  it("is paged again at each T3413, and then fails", async () => {
    const network = await startNetwork(scenario(`count: 1, start: idle, ${steps("trigger@1s")}`));
    dropFirst(network, Infinity, ({ pdu }) => pdu?.kind === "rrcPaging");
    network.advanceTo(30_000);
    expect(network.sent("s1Paging").map(({ atMs }) => atMs)).toEqual([1_000, 5_000, 9_000]);
    expect(network.value(groupMetrics.failed, { reason: "unreachable" })).toBe(1);
    expectNothingHeld(network);
  });

  it("needs no page for a connected device, and fails for a detached one", async () => {
    const traffic = steps("trigger@1s", "attach@2s", "trigger@3s");
    const network = await startNetwork(scenario(`count: 1, start: detached, hold: 5s, ${traffic}`));
    network.advanceTo(30_000);
    expect(network.value(mmeMetrics.pages)).toBe(0);
    expect(outcomeOf(network)).toMatchObject({ requested: 3, succeeded: 2, failed: 1 });
  });

  it("is lost when 16 records at each of three occasions are not enough", async () => {
    const group = `count: 100, start: idle, ${steps("trigger@1s")}`;
    const network = await startNetwork(scenario(group, "paging: { cycle: 10ms, retries: 0 }"));
    network.advanceTo(30_000);
    expect(network.sent("rrcPaging").map(({ body }) => body.records.length)).toEqual([16, 16, 16]);
    expect(network.value(cellMetrics.pagesDropped)).toBe(52);
    expect(outcomeOf(network)).toMatchObject({ succeeded: 48, failed: 52 });
  });
});
