import { expect, test } from "vitest";
import { InstrumentRegistry } from "../../../../src/kernel/instruments.js";
import { renderMetrics } from "../../../../src/runtime/live/host/prometheus.js";

test("a histogram is exported in seconds, with cumulative buckets", async () => {
  const registry = new InstrumentRegistry();
  const wait = registry.histogram({ name: "stormbed_wait_seconds", help: "Wait." });
  for (const valueMs of [0.5, 20, 20, 4_000_000]) wait.record(valueMs);
  const lines = (await renderMetrics(registry.read(), { node: "mme-1" })).split("\n");
  expect(lines).toEqual(
    expect.arrayContaining([
      "# TYPE stormbed_wait_seconds histogram",
      'stormbed_wait_seconds_bucket{node="mme-1",le="0.01"} 1',
      'stormbed_wait_seconds_bucket{node="mme-1",le="0.025"} 3',
      'stormbed_wait_seconds_bucket{node="mme-1",le="1800"} 3',
      'stormbed_wait_seconds_bucket{node="mme-1",le="+Inf"} 4',
      'stormbed_wait_seconds_sum{node="mme-1"} 4000.0405',
      'stormbed_wait_seconds_count{node="mme-1"} 4',
    ]),
  );
});

async function boundsMs(): Promise<number[]> {
  const registry = new InstrumentRegistry();
  registry.histogram({ name: "stormbed_wait_seconds", help: "Wait." });
  const text = await renderMetrics(registry.read(), {});
  return [...text.matchAll(/le="([\d.]+)"/g)].map(([, le]) => Number(`${le}e3`));
}

test("the released bounds of the buckets stay", async () => {
  const released = [
    1, 2.5, 5, 10, 25, 50, 100, 250, 500, 1e3, 2.5e3, 5e3, 1e4, 3e4, 6e4, 3e5, 18e5,
  ];
  expect(await boundsMs()).toEqual(expect.arrayContaining(released));
});

test("from 1 ms on, no bucket is so wide that a percentile could be 15% off", async () => {
  const bounds = (await boundsMs()).filter((ms) => ms >= 1);
  const growths = bounds.slice(1).map((ms, at) => ms / bounds[at]!);
  expect(Math.min(...growths)).toBeGreaterThan(1);
  expect(Math.max(...growths)).toBeLessThan(1.15);
});

test("a user's names stay text, and cannot break the format", async () => {
  const registry = new InstrumentRegistry();
  const metric = { name: "stormbed_things_total", help: "Two\nlines." };
  registry.counter(metric, { group: 'a"} 1\n\\', "my-label": "007" }).add(2);
  registry.counter(metric, { group: "b" });
  expect((await renderMetrics(registry.read(), { variant: "Zähler" })).split("\n")).toEqual([
    String.raw`# HELP stormbed_things_total Two\nlines.`,
    "# TYPE stormbed_things_total counter",
    String.raw`stormbed_things_total{variant="Zähler",group="a\"} 1\n\\",my_label="007"} 2`,
    'stormbed_things_total{variant="Zähler",group="b"} 0',
    "",
  ]);
});
