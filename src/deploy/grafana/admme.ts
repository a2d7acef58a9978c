import { groupMetrics as group } from "../../nodes/metrics.js";
import type { DashboardLayout, Section } from "./layout.js";
import { max, perSecond, quantile, sum } from "./promql.js";

const metric = (name: string): { name: string } => ({ name: `stormbed_admme_${name}` });
const load = metric("load");

const control: Section = {
  title: "Control",
  lines: [
    [
      {
        title: "Activity against α_th",
        description: "An ADMME keeps a UE while its activity is above the control node's α_th.",
        unit: "none",
        max: 1,
        queries: [
          { expression: max(metric("activity")), legend: "activity" },
          { expression: max(metric("threshold")), legend: "α_th", dashed: true },
        ],
      },
      {
        title: "Switches",
        description: "UE contexts that the ADMMEs of each tier hand to another ADMME.",
        unit: "cps",
        colourBySeries: true,
        queries: [
          { expression: perSecond(metric("switches_total"), { by: ["tier"] }), legend: "{{tier}}" },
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
        description: "The mean round trip between a UE and the ADMME that manages it.",
        unit: "s",
        queries: [{ expression: max(metric("rtt_seconds")) }],
      },
      {
        title: "Response time, median",
        description: "What the devices measure, from a request's due time to its success.",
        unit: "s",
        queries: [{ expression: quantile(0.5, group.latency) }],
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
        queries: [{ expression: sum(load, { by: ["tier"] }), legend: "{{tier}}" }],
      },
      {
        title: "Load per ADMME",
        description: "UEs that each ADMME manages.",
        unit: "short",
        colourBySeries: true,
        queries: [
          { expression: sum(load, { by: ["tier", "admme"] }), legend: "{{tier}} {{admme}}" },
        ],
      },
    ],
    [
      {
        title: "Fairness",
        description: "Jain's index of the loads: 1 when all are equal.",
        unit: "none",
        max: 1,
        queries: [{ expression: max(metric("fairness")) }],
      },
      {
        title: "Largest load",
        description: "The most UEs in one place, as the control node sees it.",
        unit: "short",
        queries: [{ expression: max(metric("load_max")) }],
      },
    ],
  ],
};

export const admme: DashboardLayout = {
  id: "admme",
  title: "stormbed: ADMME",
  description: "Where distributed MMEs place their UEs. Needs a variant with the scheme admme.",
  variables: [{ label: "variant", from: load.name }],
  sections: [control, delay, spread],
};
