import { describe, expect, it } from "vitest";
import { Random } from "../../../src/kernel/random.js";
import { encodePayload, pb, tryDecode } from "../../../src/schemes/payloads.js";
import { encodePdu } from "../../support/messages.js";
import { mmeMetrics } from "../../../src/nodes/metrics.js";
import { admmeMetrics as metrics } from "../../../src/schemes/admme/metrics.js";
import { expectNothingHeld } from "../../nodes/support/inspect.js";
import { startNetwork, type Message, type SteppedNetwork } from "../../support/network.js";
import { plansOf, simulateOne } from "../../support/simulate.js";

const UPDATES = "traffic: [{ do: tau, shape: periodic, period: 1s }]";

/** Four cells in two areas: seven sites. */
function scenario(options: string, { ues = UPDATES, sites = "", duration = "30s" } = {}): string {
  return `
    duration: ${duration}
    sampleEvery: 1s
    network: { cells: 4, trackingAreas: 2, radio: { model: ideal }, sites: { ${sites} } }
    mme: { capacity: unlimited, t3412: unlimited }
    devices: { ues: { count: 56, ${ues} } }
    schemes: { admme: { ${options} } }`;
}

const start = (yaml: string) => startNetwork(yaml, { keepMessages: false });
const figuresOf = async (yaml: string) => (await simulateOne(yaml)).result.schemes.admme!;

function switchesIn(network: SteppedNetwork, durationMs: number): number {
  const before = network.value(metrics.switches);
  network.advanceBy(durationMs);
  return network.value(metrics.switches) - before;
}

function payloadOf({ pdu }: Message): pb.AdmmeMessage | undefined {
  return pdu?.kind === "schemeMessage" ? tryDecode(pb.AdmmeMessage, pdu.body.payload) : undefined;
}

describe("attractor selection", () => {
  it("keeps switching until the control node speaks, and then settles at the UEs' own cells", async () => {
    const network = await start(
      scenario("delayWeight: 0.8, threshold: off, changes: [{ at: 20s, threshold: 0.6 }]", {
        duration: "90s",
      }),
    );
    network.advanceTo(10_000);
    expect(switchesIn(network, 9_000)).toBeGreaterThan(0);
    expect(network.value(metrics.threshold)).toBe(0);
    network.advanceTo(80_000);
    expect(switchesIn(network, 10_000)).toBe(0);
    expect(network.value(metrics.rtt)).toBeCloseTo(0.004, 9);
    expect(network.value(metrics.load, { tier: "enb" })).toBe(56);
    expect(network.value(metrics.switches)).toBe(
      network.value(mmeMetrics.transfers, { direction: "out" }),
    );
  });

  it("measures delays, and does not read them from the scenario", async () => {
    const network = await startNetwork(
      `${scenario("threshold: off")}
    faults: [{ at: 0s, impair: [mme-enb-1, mme-sgw-1], delay: 15ms }, { at: 0s, impair: radio, delay: 1ms }]`,
    );
    network.advanceTo(8_000);
    const { body } = network
      .sent("relayed")
      .findLast(({ from, body }) => from === "mme-enb-1" && body.stamps.length === 1)!;
    expect(tryDecode(pb.AdmmeStamp, body.stamps[0]!.payload)).toMatchObject({
      toParentMs: 35,
      fromUesMs: 3,
    });
  });

  it.each([
    ["node", 8],
    ["admme", 56 / 13],
  ])("evens the load per %s", async (load, perEnb) => {
    const sites = "sgw: { mmes: 3 }, pgw: { mmes: 3 }";
    const network = await start(scenario(`load: ${load}, policy: two-choices`, { sites }));
    network.advanceTo(20_000);
    expect(Math.abs(network.value(metrics.load, { tier: "enb" }) / 4 - perEnb)).toBeLessThan(1.5);
  });

  it("places UEs that attach, with no options and no periodic traffic, and then sleeps", async () => {
    const network = await start(
      scenario("", { ues: "traffic: [{ do: attach, shape: uniform, over: 2s }]" }),
    );
    network.advanceTo(60_000);
    expect(network.result().groups.ues).toMatchObject({ succeeded: 56, registered: 56 });
    expect(network.value(metrics.switches)).toBeGreaterThan(0);
    expect(network.value(metrics.rtt)).toBeGreaterThan(0.004);
    expectNothingHeld(network);
  });

  it("reports as often as the devices update", async () => {
    const network = await startNetwork(
      scenario("", { ues: UPDATES.replace("1s", "30min"), duration: "2h" }),
    );
    network.advanceTo(3_600_000);
    const reports = network.messages.filter(
      (one) => one.from === "mme-sgw-1" && payloadOf(one)?.report,
    );
    expect([...new Set(reports.map(({ atMs }) => atMs))]).toEqual([0, 1_800_000, 3_600_000]);
  });
});

it("falls back on a period of 1 s when the run is shorter than the devices' own", async () => {
  const figures = await figuresOf(
    scenario("policy: nearest", { ues: UPDATES.replace("1s", "1min") }),
  );
  expect(figures.rttMs).toBeLessThan(40);
});

describe("the baselines", () => {
  const duration = "12s";

  it("central holds everything at the PGW", async () => {
    const figures = await figuresOf(scenario("policy: central", { duration }));
    expect(figures).toMatchObject({ loadMax: 56, switches: 56, activity: null });
    expect(figures.rttMs).toBeCloseTo(50, 9);
    expect(figures.fairness).toBeCloseTo(1 / 3, 9);
    // The UE's own timing includes the round trip that sets its RRC connection up.
    expect(figures.responseMs).toBeCloseTo(54, 1);
  });

  it("nearest follows a UE at every move", async () => {
    const figures = await figuresOf(
      scenario("policy: nearest", { duration, ues: `moveEvery: 2s, ${UPDATES}` }),
    );
    expect(figures.rttMs).toBeCloseTo(4, 9);
    expect(Math.abs(figures.switchPercent! - 50)).toBeLessThan(3);
  });

  it("two-choices comes to rest, though transfers overlap", async () => {
    const busy = { ues: UPDATES.replace("1s", "200ms"), duration: "6s" };
    const figures = await figuresOf(scenario("policy: two-choices", busy));
    expect(figures).toMatchObject({ switchPercent: 0, loadMax: 8 });
  });

  it("round-robin fills every site alike, and then rests", async () => {
    const figures = await figuresOf(scenario("policy: round-robin", { duration }));
    expect(figures).toMatchObject({ fairness: 1, loadMax: 8, switchPercent: 0 });
  });
});

describe("faults", () => {
  it("a site that missed the threshold, or restarted, gets it with its next report", async () => {
    const network = await start(
      scenario("threshold: off, changes: [{ at: 2500ms, threshold: 0.7 }]"),
    );
    const inForce = new Map<string, number | null>();
    network.tap((message) => {
      const { report, order } = payloadOf(message) ?? {};
      if (report) inForce.set(message.from, report.threshold);
      return order && message.atMs < 4_000 ? "drop" : undefined;
    });
    network.advanceTo(3_500);
    expect(new Set(inForce.values())).toEqual(new Set([null]));
    network.restart("mme-enb-1");
    network.advanceTo(10_000);
    expect([...inForce.values()]).toEqual(new Array(7).fill(0.7));
  });

  it("repeatEvery begins the changes again, and a restarted control node keeps in step", async () => {
    const network = await start(
      scenario("threshold: off, changes: [{ at: 1s, threshold: 0.7 }], repeatEvery: 2s"),
    );
    const thresholdAt = (atMs: number): number => {
      network.advanceTo(atMs);
      return network.value(metrics.threshold);
    };
    expect([500, 1_500, 2_500, 3_200].map(thresholdAt)).toEqual([0, 0.7, 0, 0.7]);
    network.restart("control-1", 100);
    expect([3_500, 4_500, 5_500].map(thresholdAt)).toEqual([0.7, 0, 0.7]);
  });

  it("a restarted control node carries the feedback rule on from where it was", async () => {
    const network = await start(scenario("threshold: feedback"));
    network.advanceTo(22_000);
    expect(network.value(metrics.threshold)).toBe(0.8);
    network.restart("control-1", 1_000);
    network.advanceTo(29_000);
    expect(network.value(metrics.threshold)).toBe(0.8);
  });

  it("a UE whose transfer fails is still counted, and is no switch", async () => {
    const network = await start(
      scenario("policy: central", { ues: "traffic: [{ do: tau, shape: instant }]" }),
    );
    network.tap(({ pdu }) => (pdu?.kind === "contextDelegation" ? "drop" : undefined));
    network.advanceTo(10_000);
    expect(network.result().groups.ues).toMatchObject({ succeeded: 56 });
    expect([network.value(metrics.loadMax), network.value(metrics.switches)]).toEqual([28, 0]);
  });

  it("stops counting a site that has died", async () => {
    const network = await start(scenario("policy: central"));
    network.advanceTo(3_000);
    expect(network.value(metrics.loadMax)).toBe(56);
    network.restart("mme-pgw-1", Infinity);
    network.advanceTo(8_000);
    expect(network.value(metrics.loadMax)).toBeLessThan(56);
  });

  it("serves every request when its own messages are garbled, lost, late or repeated", async () => {
    const network = await start(scenario("threshold: feedback"));
    const random = new Random(1);
    const wild = { sentMs: NaN, rttSumMs: -1, threshold: Infinity };
    const unsound = encodePayload(pb.AdmmeMessage, { report: wild, order: wild, answer: wild });
    network.tap(({ pdu }) => {
      if (pdu?.kind !== "schemeMessage") return undefined;
      const payload = random.chance(0.5) ? unsound : random.bytes(random.below(12));
      const bytes = encodePdu("schemeMessage", { scheme: "admme", payload });
      return random.pick(["drop", { bytes }, [{}, { delayMs: 1_500 }], {}] as const);
    });
    network.advanceTo(15_000);
    const { groups, schemes } = network.result();
    expect(groups.ues).toMatchObject({ failed: 0, skipped: 0, registered: 56 });
    expect(schemes.admme!.activity).toBeLessThanOrEqual(1);
    expect(schemes.admme!.rttMs).toBeGreaterThanOrEqual(4);
  });
});

it.each([
  [
    "duration: 1s\ndevices: { ues: { count: 1 } }\nschemes: { admme: {} }",
    /add sites: \{\} under network/,
  ],
  [scenario("", { sites: "sgw: { mmes: 40 }" }), /83 ADMMEs .* limit of 64; lower mmes/],
  [scenario("changes: [{ at: 2s, threshold: off }, { at: 1s, threshold: 0.6 }]"), /reorder/],
  [scenario("changes: [{ at: 2s, threshold: off }], repeatEvery: 2s"), /before repeatEvery/],
  [scenario("threshold: on"), /from 0 to 1, off or feedback/],
])("refuses what it cannot do, with the fix: %#", async (yaml, message) => {
  await expect(plansOf(yaml)).rejects.toThrow(message);
});
