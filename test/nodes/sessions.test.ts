import { describe, expect, it } from "vitest";
import { groupMetrics, mmeMetrics } from "../../src/nodes/metrics.js";
import { startNetwork } from "../support/network.js";
import {
  dropFirst,
  expectNothingHeld,
  FIRST_IMSI,
  nasTrace,
  outcomeOf,
  smallScenario,
  steps,
} from "./support/inspect.js";

const scenario = (start: string, ...traffic: string[]) =>
  smallScenario(`count: 1, start: ${start}, ${steps(...traffic)}`, {
    mme: "apns: [internet, ims, iot]",
  });

describe("PDN connections and bearers", () => {
  it("are added and removed for each APN, and restored at each service request", async () => {
    const yaml = scenario(
      "idle",
      "pdn-connect@1s, apn: ims",
      "pdn-connect@2s, apn: iot",
      "bearer-request@3s, apn: ims",
      "pdn-disconnect@4s, apn: ims",
      "service-request@5s",
    );
    const network = await startNetwork(yaml);
    network.advanceTo(20_000);
    expect(
      network
        .sent("initialContextSetupRequest")
        .map(({ body }) => body.erabs.map(({ erabId }) => erabId)),
    ).toEqual([[5], [5, 6], [5, 6, 7], [5, 6, 7, 8], [5, 7]]);
    expect(outcomeOf(network).succeeded).toBe(5);
    expect(network.value(mmeMetrics.served, { procedure: "pdn-connect" })).toBe(2);
    expectNothingHeld(network);
  });

  it("follow an attach on the same connection when the device is detached", async () => {
    const yaml = scenario("detached", "pdn-connect@1s, apn: ims");
    const network = await startNetwork(yaml, { traceImsi: FIRST_IMSI });
    network.advanceTo(2_000);
    expect(nasTrace(network).slice(-4)).toEqual([
      "attachComplete",
      "pdnConnectivityRequest",
      "activateDefaultBearerRequest",
      "activateDefaultBearerAccept",
    ]);
    expect(network.sent("initialUeMessage")).toHaveLength(1);
  });

  it("keep the last PDN, and skip what there is nothing to do for", async () => {
    const yaml = scenario("idle", "pdn-disconnect@1s", "bearer-request@2s, apn: ims");
    const network = await startNetwork(yaml);
    network.advanceTo(20_000);
    expect(network.value(groupMetrics.rejects, { cause: "esm-49" })).toBe(1);
    expect(outcomeOf(network)).toMatchObject({ failed: 1, skipped: 1 });
  });

  it("are asked for again after T3482, and the MME works on the request once", async () => {
    const network = await startNetwork(scenario("idle", "pdn-connect@1s, apn: ims"));
    dropFirst(network, 1, ({ pdu }) => pdu?.kind === "uplinkNasTransport");
    dropFirst(network, 1, ({ pdu }) => pdu?.kind === "erabSetupRequest");
    network.advanceTo(60_000);
    expect(outcomeOf(network).latencyMs.max).toBe(16_000);
    expect(network.value(mmeMetrics.received, { procedure: "pdn-connect" })).toBe(1);
    expectNothingHeld(network);
  });
});
