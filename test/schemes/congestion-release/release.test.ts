import { describe, expect, it } from "vitest";
import { Random } from "../../../src/kernel/random.js";
import { groupMetrics } from "../../../src/nodes/metrics.js";
import { pb } from "../../../src/schemes/payloads.js";
import { encodePdu } from "../../support/messages.js";
import { dropFirst, expectNothingHeld, steps } from "../../nodes/support/inspect.js";
import { MINIMAL, refusalOf } from "../../scenario/support.js";
import type { SteppedNetwork } from "../../support/network.js";
import { startMachines, succeededBy } from "../nas-backoff/support.js";

const scheme = "congestion-release";
const schemes = (backoff = "forced: [{ for: 10s }]", release = "window: 0s") =>
  `nas-backoff: { ${backoff} }, congestion-release: { ${release} }`;
const reports = `count: 64, ${steps("service-request@1s")}`;

function inject(network: SteppedNetwork, from: string, to: string, payload: Uint8Array): void {
  network.inject(from, to, encodePdu("schemeMessage", { scheme, payload }));
}

describe("a release", () => {
  it("reaches each device at its paging occasion, and leaves nothing behind", async () => {
    const network = await startMachines(schemes(), reports);
    // Consecutive IMSIs fill the 64 frames of the cycle, one each.
    expect(succeededBy(network, [9.999, 10.319, 10.64])).toEqual([0, 32, 64]);
    network.advanceTo(1_900_000);
    expectNothingHeld(network);
  });

  it("spreads the devices over its window", async () => {
    const network = await startMachines(schemes(undefined, "window: 20s"), reports);
    const [half, all] = succeededBy(network, [20.3, 30.64]);
    expect(Math.abs(half! - 32)).toBeLessThan(13);
    expect(all).toBe(64);
  });

  it("never lengthens a timer", async () => {
    const both = schemes("forced: [{ for: 10s }], t3346: 20s", "window: 1h");
    expect(succeededBy(await startMachines(both, reports), [21])).toEqual([64]);
  });

  it("works whichever scheme is written first", async () => {
    const both = "congestion-release: {}, nas-backoff: { forced: [{ for: 10s }] }";
    expect(succeededBy(await startMachines(both, reports), [9.9, 11])).toEqual([0, 64]);
  });

  it("ends the time that a device drew itself after an unprotected reject", async () => {
    const network = await startMachines(schemes(), `count: 10, ${steps("attach@1s")}`);
    expect(succeededBy(network, [9.9, 11])).toEqual([0, 10]);
  });

  it("ends T3396 for the APN that has recovered, and for no other", async () => {
    const forced = "forced: [{ for: 10s, apns: [metering] }, { for: 20s, apns: [alarms] }]";
    const to = (apn: string) => `traffic: [{ do: pdn-connect, apn: ${apn}, shape: instant }]`;
    const network = await startMachines(schemes(forced), `count: 10, ${to("metering")}`, {
      set: [`devices.alarms={ count: 5, priority: low, ${to("alarms")} }`],
    });
    expect(succeededBy(network, [9.9, 19.9, 21])).toEqual([0, 10, 15]);
    expect(network.value(groupMetrics.rejects)).toBe(15);
  });

  it("ends only the timers of the MME that sent it", async () => {
    const network = await startMachines(schemes(), reports, { mme: "count: 2" });
    network.tap(({ from, pdu }) =>
      from === "mme-2" && pdu?.kind === "schemeMessage" ? "drop" : undefined,
    );
    network.advanceTo(60_000);
    const { mmes } = network.result();
    expect(mmes["mme-1"]).toMatchObject({ rejected: 32, served: 32 });
    expect(mmes["mme-2"]).toMatchObject({ received: 32, served: 0 });
  });

  it("does not end a timer that was issued after it", async () => {
    const group = `count: 10, ${steps("service-request@1s", "service-request@21s")}`;
    const forced = "forced: [{ for: 10s }, { at: 20s, for: 10s }]";
    const network = await startMachines(schemes(forced), group);
    // The cell misses the withdrawal, so the old release is still on the air.
    network.tap(({ atMs, pdu }) =>
      atMs > 20_000 && atMs < 30_000 && pdu?.kind === "schemeMessage" ? "drop" : undefined,
    );
    expect(succeededBy(network, [11, 29.9, 31])).toEqual([10, 10, 20]);
    expect(network.value(groupMetrics.rejects)).toBe(20);
  });

  it("is withdrawn when congestion returns, but only after a whole paging cycle", async () => {
    const forced = "forced: [{ for: 10s }, { at: 10.1s }]";
    const network = await startMachines(schemes(forced), reports);
    network.advanceTo(11_000);
    const changes = network.sent("systemInformation").filter(({ atMs }) => atMs >= 10_000);
    expect(changes.find(({ body }) => body.extensions.length === 0)?.atMs).toBe(10_641);
  });

  it("leaves an extended wait time alone", async () => {
    const backoff = "forced: [{ for: 10s }], overloadStart: { reductionPercent: 50 }";
    const network = await startMachines(schemes(backoff), reports);
    network.advanceTo(60_000);
    const { groups, radio } = network.result();
    expect(radio.rejected).toBeGreaterThan(15);
    expect(groups.ues).toMatchObject({ pending: radio.rejected, succeeded: 64 - radio.rejected });
  });

  it.each([
    ["several swarms and a pool", "cells: 4, swarms: 2", "count: 3", ""],
    ["a site tree", "cells: 7, sites: {}", "", ""],
    ["devices that move", "cells: 7", "", "moveEvery: 2s,"],
  ])("reaches every device with %s", async (_, topology, mme, moves) => {
    const network = await startMachines(schemes(), `${moves} ${reports}`, {
      network: topology,
      mme,
    });
    expect(succeededBy(network, [9.9, 13])).toEqual([0, 64]);
  });

  it("takes turns with others if they do not fit in one broadcast", async () => {
    const network = await startMachines(schemes(), `count: 90, ${steps("tau@1s")}`, {
      mme: "count: 45",
    });
    expect(succeededBy(network, [9.9, 14])).toEqual([0, 90]);
  });
});

describe("with faults", () => {
  it("outlives the loss of its first copies", async () => {
    const network = await startMachines(schemes(), reports);
    dropFirst(network, 3, ({ pdu }) => pdu?.kind === "schemeMessage");
    expect(succeededBy(network, [11.5, 12.3])).toEqual([0, 64]);
  });

  it("reaches a cell that was down at the time", async () => {
    const rest = "faults: [{ at: 5s, restart: enb-1, down: 30s }]";
    const network = await startMachines(schemes(), reports, { rest });
    expect(succeededBy(network, [35, 40])).toEqual([0, 64]);
  });

  it("from a restarted MME also ends the timers that it has forgotten", async () => {
    const network = await startMachines(schemes(), reports, {
      rest: "faults: [{ at: 2s, restart: mme-1 }]",
      set: [`devices.late={ count: 1, priority: low, ${steps("attach@8s")} }`],
    });
    network.advanceTo(12_000);
    expect(network.result().schemes[scheme]).toMatchObject({ releases: 1, shortened: 65 });
  });

  it("ignores payloads that make no sense", async () => {
    const network = await startMachines(schemes(), reports);
    network.advanceTo(2_000);
    const random = new Random(1);
    for (let count = 0; count < 200; count++) {
      inject(network, "mme-1", "enb-1", random.bytes(random.below(30)));
    }
    const mmeCode = network.plan.network.mmes[0]!.codes[0];
    for (const odd of [{ issuedMs: NaN }, { apn: 99 }, { windowS: 2 ** 31 }, { mmeCode: 200 }]) {
      const release = { mmeCode, issuedMs: 2_000, ...odd };
      const message = pb.CongestionRelease.encode({ release, sentMs: 2_000, forMs: 1e9 });
      inject(network, "mme-1", "enb-1", message.finish());
    }
    expect(network.sent("systemInformation").some(({ body }) => body.extensions[0])).toBe(false);
    expect(succeededBy(network, [9.9, 11])).toEqual([0, 64]);
  });
});

it.each([
  ["window: 1.5s", /whole seconds/],
  ["normalRate: 950/s", /no room for a release; lower it below 900\/s/],
  ["window: 5s, normalRate: 10/s", /remove one of the two/],
])("refuses %s", async (options, message) => {
  expect(await refusalOf(`${MINIMAL}schemes: { ${scheme}: { ${options} } }`)).toMatch(message);
});
