import { formatFigure } from "../../results/format.js";
import type { Chart, Page, Section, Tone } from "../../results/report/page.js";
import type { VariantPlan } from "../../scenario/plan.js";
import { axisOver } from "../amounts.js";
import { wordsFor } from "../figure-words.js";
import { describeSeeds, estimate, withInterval } from "../statistics.js";
import type { Capacity, Probe, VariantCapacity } from "./result.js";

const GAPS_NAMED_MAX = 5;

/** The first failure of each rule, with what was measured. */
function failuresOf(probe: Probe | undefined): string {
  const failures = new Map<string, string>();
  for (const { seed, thresholds } of probe?.runs ?? []) {
    for (const { rule, value } of thresholds.filter(({ ok }) => !ok)) {
      const measured = value === null ? "nothing measured" : formatFigure(value);
      const where = probe?.runs.length === 1 ? "" : ` on seed ${seed}`;
      if (!failures.has(rule)) failures.set(rule, `${rule} (${measured}${where})`);
    }
  }
  return [...failures.values()].join("; ");
}

export interface Statement {
  readonly tone: Tone;
  readonly text: string;
  readonly details: readonly string[];
}

/** What the search found for one variant, in words. */
export function describeCapacity(
  { path, seek, error }: Capacity,
  found: VariantCapacity,
): Statement {
  const { outcome, limit, failsAt, alsoFailsAt, refusal, probes } = found;
  const [upTo, towards] = seek === "largest" ? ["up to", "larger"] : ["down to", "smaller"];
  const otherWay = `If ${towards} values are easier, ${seek === "largest" ? "add" : "leave out"} --smallest.`;
  const failing = (value?: string | null): string =>
    `At ${value ?? ""} this fails: ${failuresOf(probes.find((probe) => probe.value === value))}.`;
  const details = failsAt === null ? [] : [failing(failsAt)];
  if (alsoFailsAt.length > 0) {
    const more = alsoFailsAt.length > GAPS_NAMED_MAX ? " and others" : "";
    const advice = failsAt === null ? "" : " A sweep over seeds tells chance from a real dip.";
    details.push(
      `Results are not monotonic: a threshold also fails at ${alsoFailsAt.slice(0, GAPS_NAMED_MAX).join(", ")}${more}.${advice}`,
    );
  }
  const doubts = probes
    .filter(({ value }) => value === limit || value === failsAt)
    .flatMap(({ value, runs }) =>
      runs.flatMap(({ doubt }) => (doubt ? `At ${value}, fidelity was not ok: ${doubt}.` : [])),
    );
  if (doubts.length > 0) details.push(...doubts, "The limit may be the testbed's, not the MME's.");
  const tone = found.monotonic && doubts.length === 0 ? "good" : "warning";
  switch (outcome) {
    case "found":
      return { tone, text: `the thresholds hold ${upTo} ${path}=${limit ?? ""}`, details };
    case "no-limit": {
      const reason = refusal ?? `To search further, give a range: --vary ${path}=LOW..HIGH`;
      const text = `no limit found: the thresholds still hold at ${path}=${limit ?? ""}, the ${seek} value ${refusal ? "that the scenario accepts" : "tried"}`;
      return { tone: "warning", text, details: [reason, ...details, otherWay] };
    }
    case "none-holds": {
      const [least, most] = [probes[0]?.value ?? "", probes.at(-1)?.value ?? ""];
      const text = `the thresholds hold at no value tried, from ${least} to ${most}`;
      return { tone: "bad", text, details: [failing(seek === "largest" ? least : most), otherWay] };
    }
    case "no-threshold":
      return { tone: "neutral", text: "has no threshold, so it was not searched", details };
    case "no-such-key":
      return { tone: "neutral", text: `has no ${path}, so it was not searched`, details };
    case "broken":
    case "interrupted": {
      const soFar = limit === null ? "" : `; so far the thresholds hold at ${path}=${limit}`;
      if (outcome === "interrupted")
        return { tone: "warning", text: `interrupted${soFar}`, details };
      return { tone: "bad", text: `a run broke${soFar}`, details: [error ?? "", ...details] };
    }
  }
}

function chartsOf(path: string, { probes, unit }: VariantCapacity, plan: VariantPlan): Chart[] {
  const x = probes.map(({ amount }) => amount);
  return plan.thresholds.flatMap(({ rule, path: figure, value: limit }, at): Chart[] => {
    if (typeof limit !== "number") return [];
    const measured = probes.map(({ runs }) =>
      estimate(runs.map(({ thresholds }) => Number(thresholds[at]?.value ?? NaN))),
    );
    const { y } = withInterval(measured);
    const failed = probes.map(({ runs }) => runs.some(({ thresholds }) => !thresholds[at]?.ok));
    const series = [
      { label: "Measured", style: "marked", ...withInterval(measured) },
      { label: "Failed", style: "points", y: y.map((value, i) => (failed[i] ? value : null)) },
      { label: "Threshold", style: "limit", y: x.map(() => limit) },
    ] as const;
    return [
      {
        title: `${plan.variant}: ${rule}`,
        x: axisOver(path, unit, x),
        y: wordsFor(figure.join(".")).y,
        panels: [{ x, series }],
      },
    ];
  });
}

export function capacityPage(capacity: Capacity, plans: readonly VariantPlan[]): Page {
  const { path, seeds } = capacity;
  const variants = plans.flatMap((plan) => {
    const found = capacity.variants[plan.variant];
    return found ? [{ plan, found, ...describeCapacity(capacity, found) }] : [];
  });
  const sections = variants.map(({ plan, found, details }): Section => {
    const rows = found.probes.map((probe) => [
      probe.value,
      probe.ok
        ? ({ value: "hold", tone: "good" } as const)
        : ({ value: "fail", tone: "bad" } as const),
      failuresOf(probe),
    ]);
    return {
      title: plan.variant,
      text: details.join(" "),
      tables: rows.length > 0 ? [{ columns: [path, "Thresholds", "What failed"], rows }] : [],
    };
  });
  const tones = variants.map(({ tone }) => tone);
  return {
    title: `Capacity of ${capacity.scenario}`,
    facts: [
      `${capacity.runtime} runtime`,
      seeds.length === 1 ? `seed ${seeds.join()}` : describeSeeds(seeds.length),
      `stormbed ${capacity.stormbed}`,
    ],
    verdict: {
      tone: (["bad", "warning"] as const).find((tone) => tones.includes(tone)) ?? "good",
      text: `The ${capacity.seek} ${path} at which the thresholds hold`,
      details: variants.map(({ plan, text }) => `${plan.variant}: ${text}`),
    },
    sections: [
      {
        title: "Thresholds",
        charts: variants.flatMap(({ found, plan }) => chartsOf(path, found, plan)),
      },
      ...sections,
    ],
  };
}
