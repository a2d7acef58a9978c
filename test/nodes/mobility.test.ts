import { describe, expect, it } from "vitest";
import { cellMetrics, groupMetrics, mmeMetrics } from "../../src/nodes/metrics.js";
import { startNetwork } from "../support/network.js";
import { dropFirst, outcomeOf, s1Nas, smallScenario, steps } from "./support/inspect.js";

/** One device that steps to the other of two cells at 5 s, 15 s and so on. */
const walker = (keys: string, areas: number) =>
  smallScenario(`count: 1, start: idle, moveEvery: 10s, ${keys}`, {
    network: `cells: 2, trackingAreas: ${areas}`,
  });
const held = `hold: 12s, ${steps("service-request@1s")}`;

describe("an idle device", () => {
  it("says nothing within its tracking area, and is still found by paging", async () => {
    const network = await startNetwork(walker(steps("trigger@8s"), 1));
    network.advanceTo(9_000);
    expect(network.sent("initialUeMessage").map(({ from, atMs }) => [from, atMs])).toEqual([
      ["enb-2", 8_000],
    ]);
    expect(outcomeOf(network).succeeded).toBe(1);
  });

  it("updates on entering another area, and is then paged there", async () => {
    const network = await startNetwork(walker(steps("trigger@8s"), 2));
    network.advanceTo(9_000);
    expect(s1Nas(network, "trackingAreaUpdateRequest")).toMatchObject([
      { atMs: 5_000, from: "enb-2", nas: { body: { updateType: 0 } } },
    ]);
    expect(network.sent("s1Paging").map(({ to }) => to)).toEqual(["enb-2"]);
    expect(outcomeOf(network).succeeded).toBe(1);
  });
});

describe("a connected device", () => {
  const kindsAt = (network: Awaited<ReturnType<typeof startNetwork>>, atMs: number) =>
    network.messages.filter((message) => message.atMs === atMs).map(({ pdu }) => pdu?.kind);

  it("is handed over by X2 within an area, and ends its connection in the new cell", async () => {
    const network = await startNetwork(walker(held, 1));
    network.advanceTo(6_000);
    expect(kindsAt(network, 5_000)).toEqual([
      "measurementReport",
      "x2HandoverRequest",
      "x2HandoverRequestAcknowledge",
      "rrcHandoverCommand",
      "rrcHandoverComplete",
      "pathSwitchRequest",
      "pathSwitchRequestAcknowledge",
      "x2UeContextRelease",
    ]);
    expect(network.sent("pathSwitchRequestAcknowledge")[0]?.body.nextHop).toHaveLength(32);
    expect(["1", "2"].map((cell) => network.value(cellMetrics.connections, { cell }))).toEqual([
      0, 1,
    ]);
    network.advanceTo(14_000);
    expect(network.sent("ueContextReleaseComplete")).toMatchObject([
      { from: "enb-2", atMs: 13_000 },
    ]);
  });

  it("is handed over through the MME between areas, and then updates", async () => {
    const network = await startNetwork(walker(held, 2));
    network.advanceTo(6_000);
    expect(kindsAt(network, 5_000).filter((kind) => /handover/i.test(kind!))).toEqual([
      "handoverRequired",
      "handoverRequest",
      "handoverRequestAcknowledge",
      "handoverCommand",
      "rrcHandoverCommand",
      "rrcHandoverComplete",
      "handoverNotify",
    ]);
    expect(network.value(groupMetrics.handovers)).toBe(1);
    expect(network.value(groupMetrics.updates)).toBe(1);
    expect(network.value(cellMetrics.connections) + network.value(mmeMetrics.connections)).toBe(0);
  });

  it("reselects when its handover is never commanded", async () => {
    const network = await startNetwork(walker(held, 1));
    dropFirst(network, 1, ({ pdu }) => pdu?.kind === "x2HandoverRequestAcknowledge");
    network.advanceTo(11_000);
    expect(network.value(groupMetrics.handovers)).toBe(0);
    expect(network.value(cellMetrics.connections) + network.value(mmeMetrics.connections)).toBe(0);
    expect(network.value(mmeMetrics.registered)).toBe(1);
  });
});
