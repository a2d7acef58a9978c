import { runtimeMetrics as runtime } from "../../kernel/runtime-metrics.js";
import type { Outcome } from "../../nodes/common/procedure-steps.js";
import { cellMetrics as cell, procedureMetrics as procedure } from "../../nodes/metrics.js";
import type { DashboardLayout, Section, Tone } from "./layout.js";
import {
  latest,
  orNone,
  perSecondFromBirth,
  quantile,
  quantileInAll,
  sum,
  total,
} from "./promql.js";

const where = 'procedure=~"$procedure"';
const byStep = { where, by: ["procedure", "step"] };
const STEP_NAME = "{{procedure}}: {{step}}";

const TONES: Readonly<Record<Outcome, Tone>> = {
  succeeded: "good",
  rejected: "warning",
  unanswered: "bad",
  aborted: "other",
};
const outcomes = Object.entries(TONES).map(([name, tone]) => ({
  name,
  tone,
  scope: { where: `${where}, outcome="${name}"` },
}));

const goodput: Section = {
  title: "Goodput against load",
  panels: [
    {
      title: "procedures in all",
      description: "Each attempt at a NAS procedure, as the devices saw it. A retry counts again.",
      unit: "locale",
      tiles: [
        { name: "started", expression: `round(${total(procedure.started, { where })})` },
        ...outcomes.map(({ name, tone, scope }) => ({
          name,
          tone,
          expression: `round(${total(procedure.ended, scope)})`,
        })),
      ],
    },
    {
      title: "how procedures end",
      description: "Green is the goodput. Where it stays below the line, the MME falls behind.",
      unit: "reqps",
      isTall: true,
      series: [
        ...outcomes.map(({ name, tone, scope }) => ({
          name,
          tone,
          style: "area" as const,
          expression: perSecondFromBirth(procedure.ended, scope),
        })),
        {
          name: "started",
          tone: "info",
          expression: perSecondFromBirth(procedure.started, { where }),
        },
      ],
    },
  ],
};

const steps: Section = {
  title: "Which part is slow? All steps: the MME. Authentication: the HSS. Accept: the gateways",
  panels: [
    {
      title: "wait at each step, p95",
      description:
        "From the device's message to the MME's next. One that never comes is not in it.",
      unit: "s",
      isPercentiles: true,
      isTall: true,
      series: [
        { name: STEP_NAME, expression: quantile(0.95, procedure.step, byStep, perSecondFromBirth) },
      ],
    },
    {
      title: "steps of an attach, p95 in all",
      description: "Of the waits at each step in the time shown, 95% took no longer than this.",
      unit: "s",
      tiles: [
        {
          name: "{{step}}",
          expression: quantileInAll(0.95, procedure.step, {
            where: 'procedure="attach"',
            by: ["step"],
          }),
        },
      ],
    },
    {
      title: "procedures that wait",
      description: "By the last thing that the device sent: its request, or an answer.",
      unit: "locale",
      series: [
        { name: "after {{after}}", expression: sum(procedure.waiting, { where, by: ["after"] }) },
      ],
    },
  ],
};

const refusals: Section = {
  title: "Refusals and faults",
  panels: [
    {
      title: "rejects by cause",
      description: "emm-22, esm-26 and overload mean congestion.",
      unit: "reqps",
      series: [
        {
          name: "{{cause}}",
          expression: orNone(
            perSecondFromBirth(procedure.rejects, { where, by: ["cause"] }),
            "cause",
            latest(procedure.rejects, { where }),
          ),
        },
      ],
    },
    {
      title: "faults on S1 in all",
      description: "As the eNodeBs saw them.",
      unit: "locale",
      tiles: [
        { name: "times S1 was lost", tone: "bad", expression: `round(${total(cell.s1Losses)})` },
        {
          name: "Error Indications",
          tone: "warning",
          expression: `round(${total(cell.errors)}) or 0 * ${latest(runtime.memory)}`,
        },
      ],
    },
  ],
};

export const externalMme: DashboardLayout = {
  id: "external-mme",
  title: "stormbed: the MME from outside",
  description: "What the devices measure of an MME, be it an external one or stormbed's own.",
  needs: procedure.started,
  filter: { label: "procedure", of: procedure.started },
  sections: [goodput, steps, refusals],
};
