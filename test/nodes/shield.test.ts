import { describe, expect, it } from "vitest";
import { Random } from "../../src/kernel/random.js";
import { mmeMetrics, shieldMetrics } from "../../src/nodes/metrics.js";
import { decodeFrame } from "../../src/protocol/shield-frames.js";
import { startNetwork, type SteppedNetwork } from "../support/network.js";
import { plansOf, simulateOne } from "../support/simulate.js";
import { bareShield } from "./support/bare-shield.js";

/** The MME serves 100 attaches a second, and 400 meters come in one. */
const STORM = `
  duration: 6s
  drain: 30s
  network: { cells: 2, links: { s1: { delay: 5ms } } }
  mme: { capacity: 700/s, queue: 80, costs: { followUp: 1 } }
  shield: {}
  devices:
    phones: { count: 200, traffic: [{ do: service-request, shape: poisson, rate: 15/s }] }
    meters: { count: 400, priority: low, traffic: [{ do: attach, shape: uniform, at: 1s, over: 1s }] }`;

const hex = (bytes: Uint8Array): string => Buffer.from(bytes).toString("hex");

function expectEmpty(network: SteppedNetwork): void {
  const held = [shieldMetrics.inFlight, shieldMetrics.queueLength];
  expect([...held.map((metric) => network.value(metric)), network.timers("shield-1")]).toEqual([
    0, 0, 0,
  ]);
}

describe("in a storm", () => {
  it("an MME with no shield drops messages and fails calls", async () => {
    const { result } = await simulateOne(STORM, {
      set: ["shield=false", "drain=6s", "devices.phones.traffic.0.rate=40/s"],
    });
    expect(result.mme.followUpsDropped).toBeGreaterThan(50);
    expect(result.groups.phones.onTimeRate).toBeLessThan(0.95);
  });

  it.each([
    ["{}", "low", "protobuf"],
    ["{}", "normal", "3gpp"],
    ["{overload-start: {}}", "low", "3gpp"],
    ["{delay-shedding: {}}", "low", "protobuf"],
    ["{aimd: {}}", "low", "3gpp"],
    ["{adaptive: {}}", "low", "protobuf"],
    ["{adaptive: {}}", "normal", "3gpp"],
  ])(
    "a shield with %s keeps calls quick among %s meters, on %s",
    async (schemes, priority, wire) => {
      const set = [
        `schemes=${schemes}`,
        `devices.meters.priority=${priority}`,
        `network.wire=${wire}`,
      ];
      const { groups, mme, shield, radio } = (await simulateOne(STORM, { set })).result;
      expect([mme.dropped, mme.followUpsDropped, groups.phones.onTimeRate]).toEqual([0, 0, 1]);
      expect(groups.phones.latencyMs.p99).toBeLessThan(200);
      if (!schemes.includes("shedding")) expect(groups.meters.succeeded).toBe(400);
      const isPushedBack = radio.rejected + radio.barred + shield.rejected + shield.dropped > 0;
      const isBound = priority === "low" || schemes.includes("adaptive");
      expect(isPushedBack).toBe(schemes !== "{}" && isBound);
    },
  );

  it("the window follows an MME that slows down and recovers", async () => {
    const network = await startNetwork(
      `
      duration: 9s
      network: { radio: { model: ideal }, links: { s1: { delay: 15ms } } }
      mme: { capacity: 2100/s, queue: 150, costs: { followUp: 1 } }
      shield: {}
      devices: { meters: { count: 2400, traffic: [{ do: attach, shape: uniform, over: 3s }] } }
      faults: [{ at: 3s, capacity: 700/s, for: 3s }]`,
      { keepMessages: false },
    );
    const [before, slow, after] = [3_000, 6_000, 9_000].map((timeMs) => {
      network.advanceTo(timeMs - 2_000);
      const busy = network.value(mmeMetrics.busy);
      network.advanceTo(timeMs - 1);
      expect((network.value(mmeMetrics.busy) - busy) / 2).toBeGreaterThan(0.85);
      return network.value(shieldMetrics.window);
    });
    expect(slow).toBeLessThan(0.6 * Math.min(before, after));
    expect(network.result().mme).toMatchObject({ dropped: 0, followUpsDropped: 0 });
  });

  it("calls that would fill the MME alone leave the lowest class a share", async () => {
    const set = ["devices.phones.count=3000", "devices.phones.traffic.0.rate=300/s", "drain=0s"];
    const { meters } = (await simulateOne(STORM, { set })).result.groups;
    expect(meters.succeeded).toBeGreaterThan(30);
    expect(meters.succeeded).toBeLessThan(120);
  });

  it("no request reaches the MME after its device has given up", async () => {
    const set = [
      "devices.phones.count=3000",
      "devices.phones.traffic.0.rate=500/s",
      "devices.meters.count=0",
    ];
    const { shield, groups } = (await simulateOne(STORM, { set })).result;
    expect(shield.dropped).toBeGreaterThan(500);
    expect(shield.queueWaitMs.max).toBeLessThan(5_000);
    expect(groups.phones.succeeded).toBeGreaterThan(0.99 * shield.served);
  });

  it("a user's scheme runs in the shield, which rejects under ids that the MME does not use", async () => {
    const turnAway = {
      name: "turn-away",
      mme: () => ({ admit: ({ lowPriority }) => (lowPriority ? { action: "reject" } : undefined) }),
    };
    const set = ["schemes={turn-away: {}}", "network.wire=3gpp", "devices.meters.retries=0"];
    const network = await startNetwork(STORM, { set, schemes: [turnAway] });
    network.advanceTo(30_000);
    const { groups, shield, mme } = network.result();
    expect([shield.rejected, groups.meters.failed, groups.phones.failed]).toEqual([400, 400, 0]);
    expect(mme.received).toBe(shield.served);
    const ids = network
      .sent("ueContextReleaseCommand")
      .filter(({ from }) => from === "shield-1")
      .map(({ body }) => body.mmeUeId);
    expect(new Set(ids).size).toBe(shield.received);
    expectEmpty(network);
  });
});

describe("at half load", () => {
  it("nothing is held for long or pushed back, and the MME gets the same bytes", async () => {
    const calm = ["devices.meters.traffic.0.over=10s", "duration=11s", "network.wire=3gpp"];
    const bytesAtMme = async (...set: string[]) => {
      const network = await startNetwork(STORM, { set: [...calm, ...set] });
      network.advanceTo(20_000);
      const all = network.messages.filter(({ to }) => to === "mme-1");
      const pdus = all.flatMap(({ from, bytes }) => {
        if (from !== "shield-1") return hex(bytes);
        const frame = decodeFrame(bytes);
        return frame.type === "message" ? hex(frame.message) : [];
      });
      return { pdus: pdus.sort(), result: network.result() };
    };
    const plain = await bytesAtMme("shield=false");
    const shielded = await bytesAtMme("schemes={overload-start: {}}");
    expect(plain.pdus.length).toBeGreaterThan(3_000);
    expect(shielded.pdus).toEqual(plain.pdus);
    expect(shielded.result.shield.queueWaitMs.p99).toBeLessThan(10);
    expect(shielded.result.radio.rejected).toBe(0);
  });

  it("a procedure that it does not know passes both ways", async () => {
    const { proxy, toEnb, toMme } = await bareShield();
    // An initiating message of procedure 200, with no elements.
    const unknown = Uint8Array.of(0x00, 200, 0x40, 0x03, 0x00, 0x00, 0x00);
    proxy.fromEnb("enb-1", unknown);
    proxy.fromMme("enb-1", unknown);
    expect([toMme, toEnb]).toEqual([[unknown], [unknown]]);
  });
});

describe("no place, request or timer is left behind", () => {
  it.each([1, 2, 3, 4, 5, 6])("by losses, garbage and restarts (seed %i)", async (seed) => {
    const random = new Random(`shield/${seed}`);
    const set = [
      `network.wire=${seed % 2 ? "3gpp" : "protobuf"}`,
      `schemes=${["{}", "{overload-start: {}}", "{adaptive: {}}"][seed % 3]}`,
      "devices.meters.retries=0",
      "mme.t3412=unlimited",
      "duration=130s",
      "devices.phones.traffic=[{do: service-request, shape: uniform, over: 6s}]",
      "devices.later={count: 20, traffic: [{do: attach, shape: uniform, at: 120s, over: 1s}]}",
    ];
    const network = await startNetwork(STORM, { set, seed, keepMessages: false });
    const stop = network.tap(({ to, from, bytes }) => {
      if (to !== "shield-1" || !random.chance(0.05)) return undefined;
      if (from === "mme-1" && random.chance(0.5)) return "drop";
      const garbled = Uint8Array.from(bytes);
      garbled[random.below(bytes.length)] = random.below(256);
      return [{ bytes: garbled }, { delayMs: random.below(300) }];
    });
    for (const node of ["enb-1", "mme-1", "shield-1"]) {
      network.advanceBy(random.between(1_000, 2_000));
      network.restart(node, random.below(500));
    }
    network.advanceTo(8_000);
    stop();
    network.advanceTo(119_000);
    expectEmpty(network);
    network.advanceTo(125_000);
    expect(network.value(shieldMetrics.enbs)).toBe(2);
    expect(network.result().groups.later.onTimeRate).toBe(1);
    const { received, served, dropped, rejected, unserved } = network.result().shield;
    expect(served + dropped + rejected + unserved).toBe(received);
  });

  it("by an MME that answers nothing for a while", async () => {
    const network = await startNetwork(STORM, {
      set: ["mme.t3412=unlimited"],
      keepMessages: false,
    });
    const stop = network.tap(({ from }) => (from === "mme-1" ? "drop" : undefined));
    network.advanceTo(3_000);
    stop();
    network.advanceTo(120_000);
    expect(network.value(shieldMetrics.overdue)).toBeGreaterThan(0);
    expect(network.result().groups.meters.succeeded).toBe(400);
    expectEmpty(network);
  });
});

describe("at load", () => {
  it("a built-in scheme that needs contexts is refused", async () => {
    const set = ["schemes={group-paging: {}}"];
    await expect(plansOf(STORM, { set })).rejects.toThrow(/needs the MME's own contexts or keys/);
  });

  it("a user's scheme that needs contexts is refused", async () => {
    const schemes = [{ name: "mine", mme: (mme) => ({ onQueueChange: () => mme.page(0) }) }];
    await expect(plansOf(STORM, { set: ["schemes={mine: {}}"], schemes })).rejects.toThrow(
      /uses mme.page\(\)/,
    );
  });

  it("a threshold on a shield that is not there is refused", async () => {
    const set = ["shield=false", "thresholds=[shield.dropped == 0]"];
    await expect(plansOf(STORM, { set })).rejects.toThrow(/needs shield: \{\}/);
  });
});
