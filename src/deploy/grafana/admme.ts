import { admmeMetrics as metrics } from "../../schemes/admme/metrics.js";
import type { DashboardLayout, Section } from "./layout.js";
import { max, perSecond, quantile, sum } from "./promql.js";

const control: Section = {
  title: "Control: while α_th is set, the ADMMEs should stop handing UEs on",
  panels: [
    {
      title: "activity against α_th",
      description: "An ADMME keeps a UE once its activity is a little above α_th. 0 is no control.",
      unit: "none",
      max: 1,
      series: [
        { name: "mean activity", tone: "info", expression: max(metrics.activity) },
        { name: "α_th (0 is off)", style: "limit", expression: max(metrics.threshold) },
      ],
    },
    {
      title: "UEs handed to another ADMME",
      description: "Switches at all sites together. Each costs signalling.",
      unit: "suffix:/s",
      series: [
        {
          name: "switches",
          style: "area",
          tone: "warning",
          expression: perSecond(metrics.switches),
        },
      ],
    },
  ],
};

const delay: Section = {
  title: "Delay",
  panels: [
    {
      title: "round trip from UE to ADMME",
      description: "The mean over all UEs, from the configured delays.",
      unit: "s",
      series: [{ name: "mean", tone: "info", expression: max(metrics.rtt) }],
    },
    {
      title: "response time",
      description: "What the devices measure, from a request's due time to its success.",
      unit: "s",
      isPercentiles: true,
      series: [{ name: "median", tone: "info", expression: quantile(0.5, metrics.response) }],
    },
  ],
};

const spread: Section = {
  title: "Load",
  panels: [
    {
      title: "UEs at each tier",
      description: "UEs managed at the eNodeB, SGW and PGW sites, and the most at any one site.",
      unit: "locale",
      series: [
        { name: "{{tier}}", expression: sum(metrics.load, { by: ["tier"] }) },
        { name: "fullest site", tone: "other", expression: max(metrics.loadMax) },
      ],
    },
    {
      title: "UEs at each ADMME",
      description: "UEs that each ADMME manages.",
      unit: "locale",
      series: [
        {
          name: "no. {{admme}} ({{tier}})",
          expression: sum(metrics.load, { by: ["tier", "admme"] }),
        },
      ],
    },
    {
      title: "fairness between the tiers",
      description: "Jain's index of the three tiers' mean loads: 1 when they are equal.",
      unit: "none",
      max: 1,
      series: [{ name: "Jain's index", tone: "info", expression: max(metrics.fairness) }],
    },
  ],
};

export const admme: DashboardLayout = {
  id: "admme",
  title: "stormbed: ADMME",
  description: "Where distributed MMEs place their UEs.",
  needs: metrics.load,
  whenEmpty: "Nothing here: this needs a variant with the scheme admme",
  sections: [control, delay, spread],
};
