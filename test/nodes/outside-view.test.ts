import { describe, expect, it } from "vitest";
import { createNode } from "../../src/nodes/create-node.js";
import { mmeMetrics, procedureMetrics } from "../../src/nodes/metrics.js";
import { findingsOf } from "../../src/results/findings.js";
import { startNetwork } from "../support/network.js";
import { withStandInMme } from "../support/stand-in-mme.js";
import { SteppedNetwork } from "../support/stepped-network.js";

const meters = (count: number, address = "192.0.2.2") => `
  duration: 2s
  mme: { address: ${address} }
  network: { radio: { model: ideal } }
  devices:
    meters:
      count: ${count}
      retries: 0
      priority: low
      traffic: [{ do: attach, shape: uniform, over: 1s }]`;

async function start(yaml: string, set: string[] = []) {
  return new SteppedNetwork(await withStandInMme(yaml, set), { createNode });
}

describe("an MME, seen from outside", () => {
  it("has the counts that it keeps of itself, for each member of a pool", async () => {
    const set = [
      "mme.capacity=50/s",
      "mme.queue=20",
      "mme.relativeCapacity=[3, 1]",
      "schemes.delay-shedding={rejectAfter: 300ms, dropAfter: 310ms}",
    ];
    const network = await start(meters(400, "[a, b]"), set);
    network.advanceTo(20_000);
    for (const mme of ["mme-1", "mme-2"]) {
      for (const key of ["received", "served", "rejected", "dropped"] as const) {
        const inside = network.value(mmeMetrics[key], { node: mme });
        expect([key, network.value(mmeMetrics[key], { mme }), inside > 0]).toEqual([
          key,
          inside,
          true,
        ]);
      }
    }
  });

  it("has dropped what it has long left waiting when the run ends, before any device gives up", async () => {
    const network = await start(meters(100), ["mme.capacity=10/s", "mme.queue=0"]);
    network.advanceTo(2_100);
    const overdue = network.value(mmeMetrics.overdue);
    expect([overdue, overdue > 80]).toEqual([
      network.value(mmeMetrics.dropped, { node: "mme-1" }),
      true,
    ]);
    const { procedures, mme } = network.result();
    expect(procedures.attach).toMatchObject({
      pending: overdue,
      stoppedAfter: { request: overdue },
    });
    expect([mme.utilisation, mme.registered, mme.followUpsDropped]).toEqual([NaN, NaN, NaN]);
  });

  it.each([
    ["devices.meters.imsi=001019990000001", /10 rejected \(EMM cause #8.*does not know the IMSI/],
    ["mme.apns=[iot]", /10 rejected \(ESM cause #27.*APN is most likely unknown/],
  ])("says why devices fail when the MME has %s", async (set, finding) => {
    const network = await start(meters(10), [set]);
    network.advanceTo(2_000);
    expect(findingsOf(network.result())).toEqual([expect.stringMatching(finding)]);
  });

  it("is not asked for a release straight behind an Attach Complete", async () => {
    const network = await start(meters(20));
    network.advanceTo(5_000);
    const completes = new Map(
      network.sent("uplinkNasTransport").map((m) => [m.body.enbUeId, m.atMs]),
    );
    const gapsMs = network
      .sent("ueContextReleaseRequest")
      .map((m) => m.atMs - completes.get(m.body.enbUeId));
    expect([gapsMs.length, Math.min(...gapsMs) > 49]).toEqual([20, true]);
  });
});

it("times each step of a procedure, and accounts for every attempt", async () => {
  const network = await startNetwork(`
    duration: 1s
    network: { radio: { model: ideal }, links: { s1: { delay: 5ms } } }
    mme: { capacity: 100/s }
    devices:
      a: { count: 3, traffic: [{ do: attach, shape: constant, rate: 3/s }] }
      b: { count: 1, traffic: [{ do: pdn-connect, apn: iot, shape: instant, at: 0.5s }] }`);
  network.advanceTo(2_000);
  const { attach, "pdn-connect": pdn, "service-request": service } = network.result().procedures;
  const meansOf = ({ steps }) =>
    Object.entries(steps).map(([name, step]) => [name, step.latencyMs.mean]);
  expect(meansOf(attach)).toEqual([
    ["authentication", 20],
    ["security-mode", 10],
    ["accept", 10],
  ]);
  expect(attach).toMatchObject({ attempts: 3, succeeded: 3, pending: 0, latencyMs: { mean: 40 } });
  expect([service.succeeded, pdn.succeeded, network.value(procedureMetrics.waiting)]).toEqual([
    1, 1, 0,
  ]);
});
