import { describe, expect, it } from "vitest";
import type { Scheme } from "../../src/nodes/hooks/scheme.js";
import { nodeMetrics } from "../../src/nodes/metrics.js";
import { encodePdu } from "../support/messages.js";
import { startNetwork } from "../support/network.js";

const YAML = `
  duration: 5s
  network: { cells: 2, trackingAreas: 2, radio: { model: ideal }, sites: {} }
  mme: { capacity: unlimited }
  devices: { ues: { count: 2, traffic: [{ do: tau, shape: periodic, period: 1s }] } }
  schemes: { stamper: {} }`;

/** Holds every UE at the top of the tree, so that two sites pass each request on. */
function withStampsOf(bytes: number) {
  const stamper: Scheme = {
    name: "stamper",
    mme: ({ network }) => ({
      place: () => network.mmes.find(({ tier }) => tier === "pgw")?.codes[0],
      stamp: () => new Uint8Array(bytes),
    }),
  };
  return startNetwork(YAML, { schemes: [stamper] });
}

describe("a request that stamps make too long", () => {
  it("ends the run and names the scheme, if its stamps are the cause", async () => {
    const network = await withStampsOf(700);
    expect(() => network.advanceTo(5_000)).toThrow(/stamper \(700 bytes\).* a relayed request/);
  });

  it.each([
    ["an unknown scheme's stamp", { stamps: [{ scheme: "x", payload: new Uint8Array(1_150) }] }],
    ["a known scheme's stamp", { stamps: [{ scheme: "stamper", payload: new Uint8Array(1_150) }] }],
    ["its own length", { pdu: new Uint8Array(1_000) }],
  ])("is discarded if a peer sent it with %s", async (_, tooLong) => {
    const network = await withStampsOf(200);
    network.advanceTo(4_000);
    const { from, to, body } = network
      .sent("relayed")
      .find(({ to, body }) => body.stamps?.length === 1 && body.destination !== to)!;
    const overflows = () => network.value(nodeMetrics.discarded, { reason: "overflow" });
    expect(overflows()).toBe(0);
    network.inject(from, to, encodePdu("relayed", { ...body, ...tooLong }));
    expect(overflows()).toBe(1);
  });
});
