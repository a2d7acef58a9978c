import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { findCapacity, type CapacityOptions } from "../../src/studies/capacity/capacity.js";
import { describeCapacity } from "../../src/studies/capacity/page.js";
import { temporaryFolder } from "../support/cli.js";
import { BURST, InlinePool } from "./support.js";

async function capacity(
  vary: string,
  options: Partial<CapacityOptions> = {},
  yaml = BURST,
  pool = new InlinePool(),
) {
  const folder = temporaryFolder({ "burst.yaml": yaml });
  const out = join(folder, "out");
  const all = { vary, precision: 0.01, out, ...options };
  const { result } = await findCapacity(join(folder, "burst.yaml"), all, pool);
  const [first] = Object.values(result.variants);
  const { text, details } = describeCapacity(result, first!);
  return { result, first, out, words: [text, ...details].join(" ") };
}

test("each variant gets its own limit, and one without a threshold is not searched", async () => {
  const variants =
    "variants: { short: {}, long: { mme: { queue: 30 } }, free: { thresholds: [] } }";
  const { result, out, words } = await capacity("devices.meters.count", {}, BURST + variants);
  expect(result.ok).toBe(true);
  expect(result.variants).toMatchObject({
    short: { outcome: "found", limit: "21", failsAt: "22", monotonic: true },
    long: { outcome: "found", limit: "31", failsAt: "32" },
    free: { outcome: "no-threshold", probes: [] },
  });
  expect(words).toContain("At 22 this fails: mme.dropped == 0 (1)");
  expect(readFileSync(join(out, "capacity.csv"), "utf8")).toContain(
    "short,22,1,mme.dropped == 0,1,false",
  );
  expect(readFileSync(join(out, "report.html"), "utf8")).toContain("devices.meters.count=31");
});

test("a rate is searched in its own unit", async () => {
  // The last of 8 requests waits for 7 others, which takes 100 ms at 70 a second.
  const set = ["mme.capacity=6000/min", "thresholds=[mme.queueWaitMs.max <= 100ms]"];
  const { first } = await capacity("mme.capacity", { set, smallest: true });
  expect(first?.limit).toMatch(/^42[0-4]\d\/min$/);
});

test("a duration is searched over a range of mixed units", async () => {
  const set = ["thresholds=[groups.meters.requested == 8]"];
  const traffic = "devices.meters.traffic=[{ do: service-request, shape: constant, rate: 16/s }]";
  const { first } = await capacity("duration=450ms..1min", {
    set: [traffic, ...set],
    precision: 0,
  });
  expect(first).toMatchObject({ outcome: "found", limit: "500ms", failsAt: "501ms" });
});

test("it says when no value holds, naming the rule", async () => {
  const { result, words } = await capacity("devices.meters.count=30..60");
  expect(result.ok).toBe(false);
  expect(words).toMatch(/hold at no value tried, from 30 to 60.*mme.dropped == 0 \(9\)/);
});

test("it says when it found no limit, and when results are not monotonic", async () => {
  const { first, words } = await capacity("mme.queue=2..40");
  expect(first).toMatchObject({ outcome: "no-limit", limit: "40", monotonic: false });
  expect(words).toMatch(/no limit found.*not monotonic.*--smallest/);
});

test("a variant that lacks the key is not given a limit", async () => {
  const variants = "variants: { plain: {}, more: { devices: { phones: { count: 2 } } } }";
  const { result } = await capacity("devices.phones.count=1..2", {}, BURST + variants);
  expect(result.variants).toMatchObject({
    plain: { outcome: "no-such-key" },
    more: { limit: "2" },
  });
});

test("an interrupted search claims no limit", async () => {
  const { result, first } = await capacity("devices.meters.count", {}, BURST, new InlinePool(2));
  expect(result).toMatchObject({ ok: false, interrupted: true });
  expect(first).toMatchObject({ outcome: "interrupted", limit: "16" });
});

test.each([
  ["devices.meters.count", ["thresholds=[]"], /has no threshold/],
  ["mme.capacity", ["mme.capacity=unlimited"], /has unlimited there.*LOW\.\.HIGH/],
  ["mme.capacity=1/s..5s", [], /rising range/],
  ["mme.queue=9..3", [], /rising range/],
  ["mme.queu=1..3", [], /--vary mme.queu=1.*did you mean queue/],
])("%s with %j is refused", async (vary, set, message) => {
  await expect(capacity(vary, { set })).rejects.toThrow(message);
});

test("a value at which nothing was measured does not hold", async () => {
  const set = [
    "thresholds=[groups.meters.latencyMs.p99 < 1s]",
    "faults=[{ at: 0s, pause: mme-1 }]",
  ];
  const { first, words } = await capacity("devices.meters.count=1..8", { set });
  expect(first?.outcome).toBe("none-holds");
  expect(words).toContain("(nothing measured)");
});

test("a range may start with too little load to measure", async () => {
  const calls = BURST.replace("shape: instant", "shape: poisson, rate: 1/s");
  const set = ["thresholds=[groups.meters.latencyMs.p99 < 1s]"];
  const { first } = await capacity("devices.meters.traffic.0.rate=0.001/s..20/s", { set }, calls);
  expect(first).toMatchObject({ outcome: "no-limit", limit: "20/s" });
});
