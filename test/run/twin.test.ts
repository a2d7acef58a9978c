import picocolors from "picocolors";
import { describe, expect, it } from "vitest";
import type { Scheme } from "../../src/nodes/hooks/scheme.js";
import { resultTables } from "../../src/results/report/run-page/result-tables.js";
import { viewVariant } from "../../src/results/report/variant-view.js";
import { closingText } from "../../src/results/terminal/closing-text.js";
import { comparedOf } from "../../src/results/twin/differences.js";
import { runVariant } from "../../src/run/run-variant.js";
import { TWIN_LIMITS, type TwinOptions, withTwin } from "../../src/run/twin.js";
import { RUN } from "../results/report/fixtures.js";
import { plansOf } from "../support/simulate.js";

const CALLS = `
  duration: 4s
  drain: 6s
  network: { radio: { model: ideal } }
  mme: { capacity: 200/s, queue: 10 }
  devices:
    phones: { count: 400, traffic: [{ do: service-request, shape: constant, rate: 100/s }] }
  thresholds: [fidelity.ok == true, groups.phones.successRate == 100%]
`;

interface Trial extends TwinOptions {
  /** What befell the "live" run, a virtual one here, and is not in its scenario. */
  readonly trouble?: string;
  readonly schemes?: readonly Scheme[];
}

async function twinOf(yaml: string, { trouble, schemes, ...options }: Trial = {}) {
  const [plan] = await plansOf(yaml, { schemes });
  const [troubled] = await plansOf(yaml, { schemes, set: trouble ? [trouble] : [] });
  const { result: live, measurements } = await runVariant(troubled);
  const result = await withTwin(plan, comparedOf(live, measurements, plan.thresholds), options);
  const run = { ...RUN, runtime: "live" } as const;
  const text = closingText(
    { ...run, version: 1, ok: true, interrupted: false, variants: { plain: result } },
    [],
    picocolors.createColors(false),
  );
  const column = { label: "plain", run, view: viewVariant(plan, measurements), result };
  return { ...result, live, text, rows: resultTables([column])[0].rows };
}

const stall = (length: string) => `faults=[{ at: 1s, pause: enb-1, for: ${length} }]`;

describe("the twin", () => {
  it("agrees with a run whose messages were only a little late", async () => {
    const { fidelity, text, continuation } = await twinOf(CALLS, {
      trouble: "network.links={ delay: 1ms, jitter: 3ms }",
    });
    expect(fidelity).toEqual({ ok: true, reasons: [], twin: "agrees" });
    expect(text).toContain("the same run in virtual time agrees");
    expect(continuation).toBeUndefined();
  });

  it("gives both figures where drops differ, and fails a threshold on fidelity", async () => {
    const { fidelity, thresholds, live, mme } = await twinOf(CALLS, { trouble: stall("500ms") });
    expect(live.thresholds[0].ok).toBe(true);
    expect(thresholds[0]).toMatchObject({ value: false, ok: false });
    expect(fidelity).toMatchObject({ ok: false, twin: "differs" });
    expect(fidelity.reasons).toContain(
      `the twin differs: mme.dropped is ${mme.dropped} live, 0 in virtual time`,
    );
    expect(fidelity.reasons[0]).toContain('"groups.phones.successRate == 100%" fails only live');
  });

  it("puts a few failures down to chance, even if they turn a verdict", async () => {
    const trouble = "faults=[{ at: 1s, cut: s1, for: 40ms }]";
    const { fidelity, thresholds, groups } = await twinOf(CALLS, { trouble });
    expect(groups.phones.failed).toBeGreaterThan(0);
    expect(thresholds[1].ok).toBe(false);
    expect(fidelity).toEqual({ ok: true, reasons: [], twin: "agrees" });
  });

  it("sees latency alone differ, but not on the word of a few requests", async () => {
    const roomy = CALLS.replace("queue: 10", "queue: 1000");
    const many = await twinOf(roomy, { trouble: stall("500ms") });
    expect(many.fidelity.reasons).toEqual([expect.stringContaining("phones.latencyMs.p99 is 4")]);
    const few = await twinOf(roomy.replace("100/s", "5/s"), { trouble: stall("500ms") });
    expect(few.groups.phones.latencyMs.p99).toBeGreaterThan(300);
    expect(few.fidelity.twin).toBe("agrees");
  });

  it("allows for links that are slow to come back after an outage, but not for ever", async () => {
    const cut = (length: string) => `[{ at: 1s, cut: s1, for: ${length} }]`;
    const yaml = `${CALLS}  faults: ${cut("100ms")}`;
    const slow = await twinOf(yaml, { trouble: `faults=${cut("600ms")}` });
    expect(slow.groups.phones.failed).toBeGreaterThan(50);
    expect(slow.fidelity.twin).toBe("agrees");
    expect((await twinOf(yaml, { trouble: `faults=${cut("3s")}` })).fidelity.twin).toBe("differs");
  });

  it.each<[string, TwinOptions]>([
    ["would take long", { limits: { ...TWIN_LIMITS, requests: 100 } }],
    ["took longer than", { limits: { ...TWIN_LIMITS, twinsWallMs: 0 } }],
    ["was interrupted", { signal: AbortSignal.abort() }],
  ])("says that it %s", async (why, options) => {
    const { fidelity, text } = await twinOf(CALLS, options);
    expect(fidelity).toMatchObject({ ok: true, twin: "not-compared" });
    expect(text).toMatch(new RegExp(`plain: not compared with a virtual twin: .*${why}`));
  });

  it("keeps the live result when it breaks", async () => {
    let runs = 0;
    const once: Scheme = {
      name: "once",
      mme() {
        if (++runs > 1) throw new Error("only once");
        return {};
      },
    };
    const { fidelity, groups } = await twinOf(`${CALLS}  schemes: { once: {} }`, {
      schemes: [once],
    });
    expect(groups.phones.succeeded).toBe(400);
    expect(fidelity.whyNotCompared).toMatch(/^the twin broke: .*only once/);
  });
});

describe("the continuation", () => {
  // The MME takes 11 at a time, and the others try again after T3410 and T3411: 25 s.
  const BURST = `
    duration: 1s
    drain: 1s
    network: { radio: { model: ideal } }
    mme: { capacity: 100/s, queue: 10 }
    devices:
      meters: { count: 30, priority: low, traffic: [{ do: attach, shape: instant }] }
  `;

  it("says how pending requests end, apart from the live figures", async () => {
    const { groups, continuation, text, rows } = await twinOf(BURST);
    expect(groups.meters).toMatchObject({ succeeded: 11, pending: 19 });
    expect(continuation?.groups.meters).toMatchObject({ succeeded: 30, pending: 0 });
    expect(continuation?.endedAtMs).toBeCloseTo(50_000, -3);
    expect(text).toMatch(
      /done at\n {2}plain .* 36\.7% .* -\n {4}continued\* .* 100% .* 50\.\d s$/m,
    );
    expect(text).toContain("continued* is not live");
    expect(rows).toContainEqual(["meters, continued in virtual time"]);
  });

  it("ends at its limit, and claims no end for requests that are left", async () => {
    const limits = { ...TWIN_LIMITS, continuationMs: 30_000 };
    const { continuation, text } = await twinOf(BURST, { limits });
    expect(continuation).toMatchObject({ endedAtMs: 32_000, groups: { meters: { pending: 8 } } });
    expect(text).toMatch(/^ {4}continued\* .* -$/m);
  });
});
