import { describe, expect, it } from "vitest";
import { mmeMetrics } from "../../src/nodes/metrics.js";
import { startNetwork } from "../support/network.js";
import { simulateOne } from "../support/simulate.js";
import { outcomeOf, smallScenario, steps } from "./support/inspect.js";

describe("a failure's reason", () => {
  it("is the core, and not an ideal radio, when an MME dies", async () => {
    const { result } = await simulateOne(`
      duration: 30s
      network: { radio: { model: ideal } }
      mme: { count: 2 }
      faults: [{ at: 5s, restart: mme-1, down: unlimited }]
      devices:
        phones: { count: 1000, traffic: [{ do: service-request, shape: constant, rate: 20/s }] }`);
    const { failures, failed } = result.groups.phones;
    expect(failures.core).toBeGreaterThan(30);
    expect(failures.core + failures.timeout).toBe(failed);
  });

  it("is the core for a trigger that finds no MME, and the device for one that is detached", async () => {
    const rest = "faults: [{ at: 5s, restart: mme-1, down: unlimited }]";
    const group = `count: 2, start: detached, ${steps("trigger@1s", "trigger@20s")}`;
    const { result } = await simulateOne(smallScenario(group, { rest }));
    expect(result.groups.ues.failures).toMatchObject({ unreachable: 2, core: 2 });
  });

  it("is a reject when the MME sheds a connection", async () => {
    const shed = { name: "shed", mme: () => ({ admit: () => ({ action: "release" }) }) };
    const yaml = smallScenario(`count: 3, ${steps("service-request@1s")}`, {
      rest: "schemes: { shed: {} }",
    });
    const { result } = await simulateOne(yaml, { schemes: [shed] });
    expect(result.groups.ues.failures).toMatchObject({ rejected: 3, radio: 0 });
  });
});

describe("what came to nothing", () => {
  it("includes the requests that a restart took from the queue", async () => {
    const { result } = await simulateOne(`
      duration: 10s
      network: { radio: { model: ideal } }
      mme: { capacity: 10/s, queue: 100, t3412: unlimited }
      faults: [{ at: 1050ms, restart: mme-1 }]
      devices: { ues: { count: 50, traffic: [{ do: service-request, shape: instant }] } }`);
    expect(result.mme).toMatchObject({ received: 50, served: 10, dropped: 0, unserved: 40 });
  });

  it("includes the messages that a link lost or a node could not read", async () => {
    const rest = "faults: [{ at: 0s, impair: [enb-1, mme-1], loss: 100% }]";
    const network = await startNetwork(
      smallScenario(`count: 4, ${steps("service-request@1s")}`, { rest }),
    );
    network.inject("enb-1", "mme-1", Uint8Array.of(0xff));
    network.advanceTo(2_000);
    expect(network.result().discarded).toMatchObject({ lost: 4, malformed: 1, overflow: 0 });
  });
});

describe("a scheme's page", () => {
  const pager = { name: "pager", mme: (mme) => void mme.clock.at(1_000, () => mme.page(0)) };
  const yaml = smallScenario("count: 1", { rest: "schemes: { pager: {} }" });

  it("is repeated at each T3413 while it goes unanswered", async () => {
    const network = await startNetwork(yaml, { schemes: [pager] });
    network.tap(({ pdu }) => (pdu?.kind === "rrcPaging" ? "drop" : undefined));
    network.advanceTo(60_000);
    expect(network.sent("s1Paging").map(({ atMs }) => atMs)).toEqual([1_000, 5_000, 9_000]);
  });

  it("ends with its answer", async () => {
    const network = await startNetwork(yaml, { schemes: [pager] });
    network.advanceTo(60_000);
    expect([network.value(mmeMetrics.pages), network.value(mmeMetrics.served)]).toEqual([1, 1]);
    expect(outcomeOf(network).requested).toBe(0);
  });
});
