import picocolors from "picocolors";
import { describe, expect, it } from "vitest";
import type { Scheme } from "../../src/nodes/hooks/scheme.js";
import { junitXml } from "../../src/results/junit.js";
import { resultTables } from "../../src/results/report/run-page/result-tables.js";
import { viewVariant } from "../../src/results/report/variant-view.js";
import type { Summary } from "../../src/results/summary.js";
import { closingText } from "../../src/results/terminal/closing-text.js";
import { runVariant } from "../../src/run/run-variant.js";
import { type PlanOptions, plansOf } from "../support/simulate.js";
import { RUN } from "./report/fixtures.js";

/** A run's result, and what the terminal and the report make of it. */
async function shown(yaml: string, options?: PlanOptions) {
  const [plan] = await plansOf(yaml, options);
  const { result, measurements } = await runVariant(plan);
  const variants = { plain: result };
  const summary: Summary = { ...RUN, version: 1, ok: false, interrupted: false, variants };
  const view = viewVariant(plan, measurements);
  const tables = resultTables([{ label: "plain", run: RUN, view, result }]);
  const text = closingText(summary, [], picocolors.createColors(false));
  return { result, summary, text, rows: tables.flatMap(({ rows }) => rows), note: tables[0].note };
}

describe("when nothing succeeded", async () => {
  const { result, summary, text, rows, note } = await shown(`
    duration: 10s
    drain: 1s
    devices: { phones: { count: 50, traffic: [{ do: service-request, shape: poisson, rate: 5/s }] } }
    faults: [{ at: 0s, pause: mme-1 }]
    thresholds:
      - groups.phones.latencyMs.p99 < 250ms
      - mme.queueWaitMs.max < 100ms
      - groups.phones.latencyMs.count == 0
  `);

  it("fails the thresholds on latency, though the summary keeps its zeros", () => {
    expect(result.groups.phones.latencyMs).toMatchObject({ count: 0, p99: 0 });
    expect(result.thresholds).toMatchObject([
      { value: null, ok: false },
      { value: null, ok: false },
      { value: 0, ok: true },
    ]);
    expect(text).toContain("FAIL  plain: mme.queueWaitMs.max < 100ms (nothing was measured)");
    expect(junitXml(summary)).toContain('<failure message="nothing was measured"/>');
  });

  it("shows no latency, and says that pending requests are left out", () => {
    expect(text).toMatch(/^ {2}plain .* 0% .* - +-$/m);
    expect(text).toMatch(/the latencies leave these requests out\n {2}plain: phones \d+ at 11 s/);
    expect(rows).toContainEqual(["Latency, p99", null]);
    expect(note).toContain("leaves out those that were pending");
  });
});

it("gives a scheme's figure no value if it is the 0 of an empty distribution", async () => {
  const [empty, zeros] = ["empty", "zeros"].map((name) => ({ name: `stormbed_${name}`, help: "" }));
  const probe: Scheme = {
    name: "probe",
    figures: {
      emptyMs: (measured) => measured.distribution(empty).quantile(0.99),
      lateMs: (measured) => measured.between(500, 1_000).distribution(zeros).mean,
      samples: (measured) => measured.distribution(empty).count,
      zeroMs: (measured) =>
        Math.max(...[empty, zeros].map((one) => measured.distribution(one).max)),
    },
    mme(mme) {
      mme.instruments.histogram(zeros).record(0);
      return {};
    },
  };
  const yaml = "{ duration: 1s, devices: { phones: { count: 1 } }, schemes: { probe: {} } }";
  const { result } = await shown(yaml, { schemes: [probe] });
  expect(result.schemes.probe).toEqual({ emptyMs: null, lateMs: null, samples: 0, zeroMs: 0 });
});

it("shows the follow-up messages that a full queue dropped", async () => {
  const { result, text, rows } = await shown(`
    duration: 1s
    mme: { capacity: 100/s, queue: 20, costs: { followUp: 1 } }
    network: { radio: { model: ideal } }
    devices: { m: { count: 21, traffic: [{ do: attach, shape: instant }] } }
    thresholds: [mme.followUpsDropped == 0]
  `);
  // Each attach ends with two messages that the MME does not answer.
  expect(result.mme).toMatchObject({ dropped: 0, followUpsDropped: 42 });
  expect(result.thresholds).toMatchObject([{ value: 42, ok: false }]);
  expect(text).toMatch(/^MME .* follow-ups dropped\n {2}plain .* 42$/m);
  expect(rows).toContainEqual(["Follow-up messages dropped", "42"]);
});

it("shows that calls which waited out an outage were late", async () => {
  const { result, text, rows } = await shown(`
    duration: 20min
    faults: [{ at: 1min, restart: mme-1, down: 15min }]
    devices:
      emergency:
        count: 200
        priority: emergency
        traffic: [{ do: service-request, shape: constant, rate: 6/min }]
    thresholds: [groups.emergency.onTimeRate > 99%]
  `);
  // The MME is down for three quarters of the run.
  const { requested, late, failed, onTimeRate } = result.groups.emergency;
  expect([requested, late + failed, onTimeRate]).toEqual([120, 90, 0.25]);
  expect(late).toBeGreaterThanOrEqual(88);
  expect(result.thresholds).toMatchObject([{ ok: false }]);
  expect(text).toMatch(new RegExp(`succeeded +on time +late .*\n  plain .* 25\\.0% +${late} `));
  expect(rows).toContainEqual(["On-time rate", "25.0%"]);
  expect(rows).toContainEqual(["Succeeded, but late", `${late}`]);
});
