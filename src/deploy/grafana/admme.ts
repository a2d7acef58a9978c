import { admmeMetrics as metrics } from "../../schemes/admme/metrics.js";
import type { DashboardLayout, Section } from "./layout.js";
import { max, perSecond, quantile, sum } from "./promql.js";

const control: Section = {
  title: "Control",
  lines: [
    [
      {
        title: "Activity against α_th",
        description:
          "An ADMME holds on to a UE once its activity is a little above α_th, which is 0 while off.",
        unit: "none",
        max: 1,
        queries: [
          { expression: max(metrics.activity), legend: "activity" },
          { expression: max(metrics.threshold), legend: "α_th", dashed: true },
        ],
      },
      {
        title: "Switches",
        description: "UE contexts that the ADMMEs of each tier hand to another ADMME.",
        unit: "cps",
        colourBySeries: true,
        queries: [
          { expression: perSecond(metrics.switches, { by: ["tier"] }), legend: "{{tier}}" },
        ],
      },
    ],
  ],
};

const delay: Section = {
  title: "Delay",
  lines: [
    [
      {
        title: "Round-trip time",
        description: "The mean round trip between a UE and its ADMME, from the configured delays.",
        unit: "s",
        queries: [{ expression: max(metrics.rtt) }],
      },
      {
        title: "Response time, median",
        description: "What the devices measure, from a request's due time to its success.",
        unit: "s",
        queries: [{ expression: quantile(0.5, metrics.response) }],
      },
    ],
  ],
};

const spread: Section = {
  title: "Load",
  lines: [
    [
      {
        title: "Load per tier",
        description: "UEs managed at the eNodeB, SGW and PGW sites.",
        unit: "short",
        colourBySeries: true,
        queries: [{ expression: sum(metrics.load, { by: ["tier"] }), legend: "{{tier}}" }],
      },
      {
        title: "Load per ADMME",
        description: "UEs that each ADMME manages.",
        unit: "short",
        colourBySeries: true,
        queries: [
          {
            expression: sum(metrics.load, { by: ["tier", "admme"] }),
            legend: "{{tier}} {{admme}}",
          },
        ],
      },
    ],
    [
      {
        title: "Fairness",
        description: "Jain's index of the three tiers' mean loads: 1 when they are equal.",
        unit: "none",
        max: 1,
        queries: [{ expression: max(metrics.fairness) }],
      },
      {
        title: "Largest load",
        description: "The most UEs that one site holds.",
        unit: "short",
        queries: [{ expression: max(metrics.loadMax) }],
      },
    ],
  ],
};

export const admme: DashboardLayout = {
  id: "admme",
  title: "stormbed: ADMME",
  description: "Where distributed MMEs place their UEs. Needs a variant with the scheme admme.",
  variables: [{ label: "variant", from: metrics.load.name }],
  sections: [control, delay, spread],
};
