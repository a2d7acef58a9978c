import { describe, expect, it } from "vitest";
import type { InstrumentRegistry } from "../../../src/kernel/instruments.js";
import { runPage } from "../../../src/results/report/run-page/run-page.js";
import { plansOf } from "../../support/simulate.js";
import { chartsOf, columnOf, curveOf, record } from "./fixtures.js";

const scheme = "my-scheme";
const metric = (name: string) => ({ name: `stormbed_${name}`, help: `Help for ${name}.` });

/** The charts of four samples, 500 ms apart, of what each eNodeB measures. */
async function chartsFor(
  cells: number,
  measure: (instruments: InstrumentRegistry, cell: number) => void,
) {
  const [plan] = await plansOf(`
    duration: 2s
    sampleEvery: 500ms
    network: { cells: ${cells} }
    devices: { phones: { count: 100, traffic: [{ do: tau, shape: instant }] } }
  `);
  const recording = record(plan!, 4, (instruments, { name, role }) => () => {
    if (role === "enb") measure(instruments, Number(name.replace("enb-", "")));
  });
  return chartsOf(runPage([columnOf(plan!, recording)]));
}

describe("a scheme's own metrics", () => {
  it("take their title and unit from the name, and a line from each node", async () => {
    const charts = await chartsFor(2, (instruments, cell) => {
      instruments.gauge(metric("my_scheme_barring_ratio"), () => cell / 4, { scheme });
    });
    expect(charts.get("Barring")?.y.label).toBe("Ratio");
    expect(curveOf(charts.get("Barring"), "enb-1").y).toEqual([0.25, 0.25, 0.25, 0.25]);
    expect(curveOf(charts.get("Barring"), "enb-2").y).toEqual([0.5, 0.5, 0.5, 0.5]);
  });

  it("show a gauge of many nodes as a mean in its range, never as a sum", async () => {
    const charts = await chartsFor(9, (instruments, cell) => {
      instruments.gauge(metric("level"), () => cell, { scheme, cell: String(cell) });
    });
    const { y, low, high } = curveOf(charts.get("Level"), "mean and range of 9");
    expect([low?.[0], y[0], high?.[0]]).toEqual([1, 5, 9]);
  });

  it("show a counter as a rate, split by its own label before the node", async () => {
    const charts = await chartsFor(5, (instruments) => {
      instruments.counter(metric("decisions_total"), { scheme, verdict: "admit" }).add(3);
      instruments.counter(metric("decisions_total"), { scheme, verdict: "refuse" }).add(1);
    });
    expect(charts.get("Decisions")?.y.label).toBe("Per second");
    expect(curveOf(charts.get("Decisions"), "verdict admit").y).toEqual([30, 30, 30, 30]);
    expect(curveOf(charts.get("Decisions"), "verdict refuse").y).toEqual([10, 10, 10, 10]);
  });

  it("show a histogram as percentiles in milliseconds", async () => {
    const charts = await chartsFor(1, (instruments) => {
      const waits = instruments.histogram(metric("wait_seconds"), { scheme });
      waits.record(10, 90);
      waits.record(500, 10);
    });
    expect(charts.get("Wait")?.y.label).toBe("Milliseconds");
    expect(curveOf(charts.get("Wait"), "median").y[3]).toBeCloseTo(10, 0);
    expect(curveOf(charts.get("Wait"), "99th percentile").y[3]).toBeCloseTo(500, -1);
  });

  it("stay apart when two names give one title", async () => {
    const charts = await chartsFor(1, (instruments) => {
      instruments.gauge(metric("held"), () => 1, { scheme });
      instruments.counter(metric("held_total"), { scheme }).add();
    });
    expect([...charts.keys()]).toEqual(["stormbed_held_total", "stormbed_held"]);
  });
});
