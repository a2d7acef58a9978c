import { describe, expect, it } from "vitest";
import { Random } from "../../../src/kernel/random.js";
import { runtimeMetrics } from "../../../src/kernel/runtime-metrics.js";
import type { Scheme } from "../../../src/nodes/hooks/scheme.js";
import { accessMetrics, cellMetrics, mmeMetrics } from "../../../src/nodes/metrics.js";
import { pb } from "../../../src/schemes/payloads.js";
import { aimdMetrics } from "../../../src/schemes/aimd/metrics.js";
import { aimd } from "../../../src/schemes/aimd/scheme.js";
import { INSTANT, storm, UNHARMED } from "./storm.js";

const CAPTURE = "network.radio.collision=capture";

describe("aimd with no options", () => {
  it("faces a storm that a plain MME does not survive", async () => {
    const { verdict } = await storm("");
    expect(verdict.dropped).toBeGreaterThan(100);
    expect(verdict.phones).toBeLessThan(0.99);
  });

  it.each([
    ["one cell", ["network.cells=1", CAPTURE]],
    ["twenty cells", ["network.cells=20"]],
    ["an instant burst in twenty cells", ["network.cells=20", CAPTURE, INSTANT]],
    ["a burst in one cell of ten", ["network.cells=10", "devices.meters.cells=[3]"]],
    ["paged meters", ["devices.meters.traffic=[{ do: trigger, shape: instant, at: 1.5s }]"]],
    ["detaching meters", ["devices.meters.traffic=[{ do: detach, shape: instant, at: 1.5s }]"]],
    ["a queue of 0.1 s", ["mme.queue=0.1s"]],
    ["the ideal radio", ["network.radio.model=ideal", INSTANT]],
    ["a pool and two swarms", ["mme.count=2", "mme.capacity=100/s", "network.swarms=2"]],
    ["unlimited capacity", ["mme.capacity=unlimited"]],
    ["a delay on every link", ["network.links.delay=10ms"]],
  ])("harms nobody with %s", async (_name, set) => {
    expect((await storm("aimd: {}", set)).verdict).toEqual(UNHARMED);
  });

  it("holds devices back by barring, with the queue near a fifth full", async () => {
    const { result, measurements } = await storm("aimd: {}");
    expect(result.schemes.aimd?.rejected).toBeLessThan(60);
    const busy = measurements.between(2_500, 4_500);
    const lengths = busy.perInterval(mmeMetrics.queueLength);
    expect(lengths.reduce((a, b) => a + b) / lengths.length).toBeCloseTo(16, -1);
    const estimated = measurements.between(0, 3_200).total(aimdMetrics.backlog);
    const actual = measurements.between(0, 3_200).total(accessMetrics.backlog);
    expect(estimated / actual).toBeGreaterThan(0.5);
    expect(estimated / actual).toBeLessThan(2);
  });

  it("protects the slower MME of a pool", async () => {
    const slowed = "faults=[{ at: 0s, capacity: 80/s, mme: mme-2 }]";
    const { verdict } = await storm("aimd: {}", ["mme.count=2", slowed]);
    expect(verdict).toEqual(UNHARMED);
  });

  it("measures the feedback's delay", async () => {
    const { result } = await storm("aimd: {}", ["network.links.s1.delay=15ms"]);
    expect(result.schemes.aimd?.feedbackDelayMsMean).toBeCloseTo(15);
  });

  it("lifts the barring and falls silent after the storm", async () => {
    const { measurements } = await storm("aimd: {}", ["duration=60s", "mme.t3412=unlimited"]);
    expect(measurements.total(cellMetrics.admitted)).toBe(2);
    expect(measurements.between(30_000, 60_000).total(runtimeMetrics.messagesSent)).toBe(0);
  });

  it.each(["mme-1", "enb-1"])("controls a storm that follows a restart of %s", async (node) => {
    const late = "devices.meters.traffic=[{ do: attach, shape: beta, at: 5s, over: 2s }]";
    const restart = `faults=[{ at: 2s, restart: ${node}, down: 100ms }]`;
    const { verdict } = await storm("aimd: {}", [late, restart, "duration=11s"]);
    expect(verdict).toMatchObject({ dropped: 0, meters: 1 });
  });

  it("ignores feedback that makes no sense", async () => {
    const random = new Random(1);
    const sound = { slot: 1e6, decrease: 0.1, increase: 1, ceiling: 9, burst: 9, evenShare: 1 };
    const payloads = [
      ...Object.keys(sound).map((key) => pb.AimdFeedback.encode({ ...sound, [key]: NaN }).finish()),
      ...Array.from({ length: 50 }, () => random.bytes(random.below(30))),
    ];
    const noisy = {
      ...aimd,
      name: "noisy",
      mme(mme, options) {
        mme.clock.at(2_500, () => payloads.forEach((payload) => mme.send("enb-1", payload)));
        return aimd.mme?.(mme, options);
      },
    } satisfies typeof aimd;
    const { verdict } = await storm("noisy: {}", [], { schemes: [noisy as Scheme] });
    expect(verdict).toEqual(UNHARMED);
  });
});

describe("a remedy of aimd, switched off alone", () => {
  it("guard: an instant burst overflows the queue", async () => {
    const { verdict } = await storm("aimd: { guard: false }", [
      "network.cells=20",
      CAPTURE,
      INSTANT,
    ]);
    expect(verdict.dropped).toBeGreaterThan(100);
  });

  it("countBusyCells: one busy cell gets only twice an even share", async () => {
    const set = ["network.cells=10", "devices.meters.cells=[3]"];
    expect((await storm("aimd: { countBusyCells: false }", set)).verdict.meters).toBeLessThan(0.5);
  });

  it("learnCapacity: a wrong guess stays", async () => {
    const capacityWith = async (options: string) =>
      (await storm(`aimd: { capacity: 800/s, ${options} }`)).measurements.total(
        aimdMetrics.capacity,
      );
    expect(await capacityWith("")).toBeCloseTo(200);
    expect(await capacityWith("learnCapacity: false")).toBeCloseTo(800);
  });

  it("silenceRule: the allowance outlives the feedback", async () => {
    const allowanceWith = async (options: string) => {
      const set = ["faults=[{ at: 3s, pause: mme-1, for: 1s }]", "duration=3.9s"];
      return (await storm(`aimd: { ${options} }`, set)).measurements.total(aimdMetrics.allowance);
    };
    expect(await allowanceWith("")).toBeLessThan(1);
    expect(await allowanceWith("silenceRule: false")).toBeGreaterThan(20);
  });

  it("ceiling: a quiet cell's allowance grows to what its radio can carry", async () => {
    const allowanceWith = async (options: string) =>
      (await storm(`aimd: { ${options} }`, ["duration=1s"])).measurements.total(
        aimdMetrics.allowance,
      );
    expect(await allowanceWith("")).toBeCloseTo(400);
    expect(await allowanceWith("ceiling: unlimited")).toBeGreaterThan(2_000);
  });

  it("lookAhead: the queue overshoots further under delay", async () => {
    const peakWith = async (options: string) =>
      (await storm(`aimd: { ${options} }`, ["network.links.s1.delay=20ms"])).result.mme.queueMax;
    expect(await peakWith("lookAhead: 0ms")).toBeGreaterThan(await peakWith(""));
  });

  it("restWhenQuiet: the feedback never stops", async () => {
    const { measurements } = await storm("aimd: { restWhenQuiet: false }", ["duration=10s"]);
    const sent = measurements
      .between(9_000, 10_000)
      .total(runtimeMetrics.messagesSent, { node: "mme-1" });
    expect(sent).toBe(2 * 200);
  });

  it("backlog: the eNodeB is told the true one", async () => {
    const { measurements } = await storm("aimd: { backlog: exact }", ["duration=3.2s"]);
    const actual = measurements.total(accessMetrics.backlog, { group: "meters" });
    expect(actual).toBeGreaterThan(100);
    expect(measurements.total(aimdMetrics.backlog)).toBeCloseTo(actual, -1);
  });
});

describe("aimd refuses", () => {
  it.each([
    ["aimd: { settling: 50ms }", [], /settling must be longer than 16 slots \(80ms\)/],
    ["aimd: { threshold: 80 }", [], /never passes threshold \(80\)/],
    ["aimd: { guard: false }", ["network.radio.model=ideal"], /no random access to bar/],
    ["aimd: {}, acb: {}", [], /acb/],
  ])("%s", async (schemes, set, message) => {
    await expect(storm(schemes, set)).rejects.toThrow(message);
  });
});
