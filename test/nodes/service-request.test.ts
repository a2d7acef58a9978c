import { describe, expect, it } from "vitest";
import { cellMetrics, groupMetrics, mmeMetrics } from "../../src/nodes/metrics.js";
import { encodePdu } from "../support/messages.js";
import { startNetwork } from "../support/network.js";
import {
  dropFirst,
  expectNothingHeld,
  FIRST_IMSI,
  nasOf,
  outcomeOf,
  smallScenario,
  steps,
} from "./support/inspect.js";

const calls = (keys: string, ...times: string[]) =>
  smallScenario(`start: idle, ${keys}, ${steps(...times.map((at) => `service-request@${at}`))}`);

describe("service request", () => {
  it("takes twelve messages with its release", async () => {
    const network = await startNetwork(calls("count: 1", "20s"), { traceImsi: FIRST_IMSI });
    network.advanceTo(60_000);
    expect(
      network.messages.filter(({ atMs }) => atMs >= 20_000).map(({ pdu }) => pdu?.kind),
    ).toEqual([
      "rrcConnectionRequest",
      "rrcConnectionSetup",
      "rrcConnectionSetupComplete",
      "initialUeMessage",
      "initialContextSetupRequest",
      "rrcConnectionReconfiguration",
      "initialContextSetupResponse",
      "connectionEnded",
      "ueContextReleaseRequest",
      "ueContextReleaseCommand",
      "rrcConnectionRelease",
      "ueContextReleaseComplete",
    ]);
    expect(network.trace).toHaveLength(12);
    expect(network.sent("initialUeMessage")[0]?.body.nas).toHaveLength(4);
    expectNothingHeld(network);
  });

  it.each([
    ["low", 5, true],
    ["normal", 4, false],
    ["high", 1, false],
    ["emergency", 0, false],
  ])("of priority %s has the establishment cause %i", async (priority, cause, marked) => {
    const network = await startNetwork(calls(`count: 1, priority: ${priority}`, "1s"));
    network.advanceTo(1_000);
    const initial = network.sent("initialUeMessage")[0]!;
    expect(initial.body.establishmentCause).toBe(cause);
    expect(nasOf(initial)?.body).toEqual(
      marked ? expect.objectContaining({ lowPriority: true }) : undefined,
    );
  });

  it("keeps the connection for the group's hold", async () => {
    const network = await startNetwork(calls("count: 3, hold: 10min", "1s"));
    network.advanceTo(600_999);
    expect(network.value(groupMetrics.connected)).toBe(3);
    expect(network.value(cellMetrics.connections)).toBe(3);
    expect(network.value(mmeMetrics.connections)).toBe(3);
    network.advanceTo(601_000);
    expectNothingHeld(network);
  });

  it("fails at T3417, and waits for T3325 after the fifth time", async () => {
    const network = await startNetwork(calls("count: 1", "10s", "20s", "30s", "40s", "50s", "60s"));
    dropFirst(network, 5, ({ pdu }) => pdu?.kind === "initialUeMessage");
    network.advanceTo(14_999);
    expect(outcomeOf(network)).toMatchObject({ failed: 0, pending: 1 });
    network.advanceTo(200_000);
    expect(network.sent("initialUeMessage").at(-1)?.atMs).toBe(115_000);
    expect(outcomeOf(network)).toMatchObject({ failed: 5, succeeded: 1 });
  });

  it("is skipped when its device is still busy", async () => {
    const network = await startNetwork(calls("count: 1", "1s", "2s"));
    dropFirst(network, 1, ({ pdu }) => pdu?.kind === "initialUeMessage");
    network.advanceTo(10_000);
    expect(outcomeOf(network)).toMatchObject({ requested: 2, failed: 1, skipped: 1 });
  });

  it("is refused when it is replayed, and the device's context is untouched", async () => {
    const network = await startNetwork(calls("count: 1", "1s", "3s"));
    network.advanceTo(2_000);
    const { body } = network.sent("initialUeMessage")[0]!;
    network.inject("enb-1", "mme-1", encodePdu("initialUeMessage", body));
    expect(nasOf(network.sent("downlinkNasTransport")[0]!)?.body).toMatchObject({ emmCause: 9 });
    network.advanceTo(20_000);
    expect(network.value(mmeMetrics.received, { procedure: "attach" })).toBe(0);
    expect(outcomeOf(network).succeeded).toBe(2);
  });

  it("survives the release of the connection before it", async () => {
    const network = await startNetwork(calls("count: 1, hold: 1s", "1s", "2.1s"));
    network.tap(({ pdu }) =>
      pdu?.kind === "ueContextReleaseComplete" ? { delayMs: 500 } : undefined,
    );
    network.advanceTo(2_200);
    expect(network.value(mmeMetrics.connections)).toBe(2);
    network.advanceTo(2_600);
    expect(network.value(mmeMetrics.connections)).toBe(1);
    expect(network.value(groupMetrics.connected)).toBe(1);
    network.advanceTo(20_000);
    expect(outcomeOf(network).succeeded).toBe(2);
    expectNothingHeld(network);
  });

  it("sends every device to attach when the MME has lost its state", async () => {
    const network = await startNetwork(calls("count: 100", "20s"));
    network.advanceTo(1_000);
    network.restart("mme-1", 1_000);
    network.advanceTo(60_000);
    expect(network.value(groupMetrics.rejects, { cause: "emm-9" })).toBe(100);
    expect(outcomeOf(network).succeeded).toBe(100);
    expect(network.value(mmeMetrics.registered)).toBe(100);
    expectNothingHeld(network);
  });
});
