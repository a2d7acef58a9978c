import { describe, expect, it } from "vitest";
import { cellMetrics, groupMetrics, mmeMetrics } from "../../../src/nodes/metrics.js";
import { dropFirst, expectNothingHeld, outcomeOf, steps } from "../../nodes/support/inspect.js";
import { MINIMAL, refusalOf } from "../../scenario/support.js";
import { startNetwork } from "../../support/network.js";
import { simulateOne } from "../../support/simulate.js";
import { startMachines, succeededBy } from "./support.js";

const backoff = (options: string) => `nas-backoff: { ${options} }`;
const early = "forced: [{ for: 2s }]";
const report = steps("service-request@1s");

describe("congestion of the queue", () => {
  it.each(["queue: 40", "queue: unlimited", "queue: 4"])("spares phones with %s", async (queue) => {
    const { result } = await simulateOne(`
      duration: 6s
      network: { radio: { model: ideal } }
      mme: { capacity: 100/s, ${queue} }
      schemes: { nas-backoff: {} }
      devices:
        phones: { count: 100, traffic: [{ do: service-request, shape: constant, rate: 10/s }] }
        meters: { count: 800, priority: low, traffic: [{ do: tau, shape: beta, over: 2s }] }`);
    const { phones, meters } = result.groups;
    expect(phones).toMatchObject({ successRate: 1, rejects: 0 });
    expect(phones!.latencyMs.max).toBeLessThan(1_100);
    expect(result.mme.dropped).toBe(0);
    expect(meters!.pending).toBeGreaterThan(400);
    expect(result.schemes["nas-backoff"]).toMatchObject({ held: meters!.pending });
  });
});

describe("timers", () => {
  it("are spread over their range, in the steps that the octet has", async () => {
    const options = `${early}, t3346: { min: 2min, max: 5min }`;
    const network = await startMachines(backoff(options), `count: 120, ${report}`);
    network.advanceTo(400_000);
    const returns = network.sent("rrcConnectionRequest").slice(120);
    const waitsS = new Set(returns.map(({ atMs }) => atMs / 1_000 - 1));
    expect([...waitsS]).toEqual([120, 180, 240, 300]);
    expectNothingHeld(network);
  });

  it("are 15 to 30 min for a first attach, whatever the MME sends", async () => {
    const options = backoff(`${early}, t3346: 10s`);
    const network = await startMachines(options, `count: 20, ${steps("attach@1s")}`);
    expect(succeededBy(network, [900, 1_801])).toEqual([0, 20]);
  });

  it("bind one APN and leave the others alone", async () => {
    const to = (apn: string, at: string) =>
      `{ do: pdn-connect, apn: ${apn}, shape: instant, at: ${at} }`;
    const traffic = [to("metering", "1s"), to("alarms", "5s"), to("metering", "10s")];
    const group = `count: 1, retries: 0, traffic: [${traffic.join(", ")}]`;
    const network = await startMachines(backoff(`${early}, apns: [metering], t3396: 20s`), group);
    expect(succeededBy(network, [4, 6, 20.9, 21])).toEqual([0, 1, 1, 2]);
  });

  it("reject an attach for its APN, with cause #26", async () => {
    const options = backoff("forced: [{ for: 2s, apns: [metering] }], t3396: 10s");
    const group = `count: 1, apn: metering, start: idle, ${steps("attach@1s")}`;
    const network = await startMachines(options, group);
    expect(succeededBy(network, [10.9, 11])).toEqual([0, 1]);
    expect(network.value(groupMetrics.rejects, { cause: "esm-26" })).toBe(1);
  });

  it("fail the request if T3396 is deactivated", async () => {
    const options = backoff(`${early}, apns: [internet], t3396: unlimited`);
    const network = await startMachines(options, `count: 1, ${steps("bearer-request@1s")}`);
    network.advanceTo(5_000);
    expect(outcomeOf(network).failures.rejected).toBe(1);
  });
});

describe("a trigger during back-off", () => {
  it("reaches the device and stops T3346, so that its held report goes too", async () => {
    const group = `count: 5, ${steps("service-request@1s", "trigger@20s")}`;
    const network = await startMachines(backoff("forced: [{}]"), group);
    expect(succeededBy(network, [19, 21])).toEqual([0, 10]);
    expectNothingHeld(network);
  });

  it("leaves T3396 running", async () => {
    const group = `count: 5, ${steps("bearer-request@1s", "trigger@20s")}`;
    const network = await startMachines(backoff(`${early}, apns: [internet], t3396: 1min`), group);
    expect(succeededBy(network, [19, 60, 61])).toEqual([0, 5, 10]);
  });
});

describe("Overload Start", () => {
  it("gives extended waits that outlast its Stop", async () => {
    const options = `${early}, reject: none, overloadStart: { extendedWait: { min: 20s, max: 40s } }`;
    const network = await startMachines(backoff(options), `count: 100, ${report}`);
    const [first, half, all] = succeededBy(network, [20.9, 31, 41]);
    expect([first, all]).toEqual([0, 100]);
    expect(Math.abs(half! - 50)).toBeLessThan(18);
    expect(network.value(mmeMetrics.received)).toBe(100);
    expectNothingHeld(network);
  });
});

describe("EAB", () => {
  it.each([
    ["a", []],
    ["b", ["home"]],
    ["c", ["home", "preferred"]],
  ])("of category %s lets these pass: %j", async (category, passing) => {
    const groups = ["home", "preferred", "other"].map(
      (roaming) => `${roaming}: { count: 10, priority: low, roaming: ${roaming}, ${report} }`,
    );
    const network = await startNetwork(`
      duration: 5s
      schemes: { ${backoff(`eab: { category: ${category}, when: always }`)} }
      devices: { ${groups.join(", ")} }`);
    network.advanceTo(5_000);
    const passed = Object.entries(network.result().groups).filter(([, each]) => each.succeeded > 0);
    expect(passed.map(([name]) => name)).toEqual(passing);
  });

  /** Of 100 devices, a class has about ten. */
  const tenthsOf = (counts: number[]) => counts.map((count) => Math.round(count / 10));

  it("bars the classes of its bitmap, class 0 leftmost, until the congestion ends", async () => {
    const options = "forced: [{ for: 5s }], reject: none, eab: { classes: [0, 1, 7] }";
    const network = await startMachines(backoff(options), `count: 100, ${report}`);
    expect(tenthsOf(succeededBy(network, [4.9]))).toEqual([7]);
    expect(network.sent("systemInformation").at(-1)!.body.eab?.barringBitmap).toBe(0b1100000100);
    expect(succeededBy(network, [5.64, 20])).toEqual([100, 100]);
    expectNothingHeld(network);
  });

  it("gives each class a turn when it rotates", async () => {
    const eab = "classes: [0, 1, 2, 3, 4, 5, 6, 7, 8], rotateEvery: 2s, when: always";
    const network = await startMachines(backoff(`eab: { ${eab} }`), `count: 100, ${report}`);
    expect(tenthsOf(succeededBy(network, [1.9, 3.9, 9.9]))).toEqual([1, 2, 5]);
    expect(succeededBy(network, [19.9])).toEqual([100]);
  });

  it("lapses if the cell misses the end of the congestion", async () => {
    const options = backoff(`${early}, reject: none, eab: {}`);
    const network = await startMachines(options, `count: 10, ${report}`);
    dropFirst(network, 9, ({ atMs, pdu }) => atMs >= 2_000 && pdu?.kind === "schemeMessage");
    expect(succeededBy(network, [3, 5])).toEqual([0, 10]);
  });

  it("waits until every MME of a pool is congested", async () => {
    const ratioWith = async (slowed: string) => {
      const group = "count: 200, traffic: [{ do: tau, shape: uniform, at: 1s, over: 1s }]";
      const network = await startMachines(backoff("reject: none, eab: {}"), group, {
        mme: "count: 2",
        rest: `faults: [{ at: 0s, capacity: 10/s, ${slowed} }]`,
        set: ["mme.capacity=1000/s"],
      });
      network.advanceTo(2_000);
      return network.value(cellMetrics.admitted);
    };
    expect([await ratioWith("mme: mme-1"), await ratioWith("")]).toEqual([1, 0]);
  });
});

describe("its options", () => {
  it.each([
    ["t3346: 4h", /t3346.*from 2s to 186min/],
    ["t3346: 30", /t3346.*(needs a unit|expected a duration)/],
    ["t3346: { min: 1min, max: 10s }", /swap them/],
    ["t3346: { min: 1min, max: 4h }", /from 2s to 186min/],
    ["t3396: { min: 1min, max: unlimited }", /cannot end at unlimited/],
    ["apns: [metring]", /no APN "metring"; name one of internet/],
    ["acb: {}", /bars nothing/],
    ["acb: { data: { factor: 0.33 } }", /factor.*0.25, 0.3, 0.4/],
    ["acb: { data: { factor: 0.5, time: 5s } }", /time.*4s, 8s/],
    ["acb: { data: { factor: 0.5, highPriority: true } }", /only with factor: 0/],
    ["eab: { classes: [10] }", /from 0 to 9/],
    ["overloadStart: {} }, overload-start: {", /both control overload-start/],
  ])("refuse %s", async (options, message) => {
    expect(await refusalOf(`${MINIMAL}schemes: { ${backoff(options)} }`)).toMatch(message);
  });
});
