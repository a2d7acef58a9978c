import { shieldMetrics as metrics } from "../../nodes/metrics.js";
import type { DashboardLayout, Section } from "./layout.js";
import { max, perSecond, quantile, sum } from "./promql.js";

const before: Section = {
  title: "Before the shield",
  panels: [
    {
      title: "load on the shield",
      description: "Where the line is above the areas, the shield holds requests back.",
      unit: "reqps",
      isTall: true,
      series: [
        { name: "passed on", style: "area", tone: "good", expression: perSecond(metrics.served) },
        {
          name: "rejected",
          style: "area",
          tone: "warning",
          expression: perSecond(metrics.rejected),
        },
        { name: "dropped", style: "area", tone: "bad", expression: perSecond(metrics.dropped) },
        { name: "received", tone: "info", expression: perSecond(metrics.received) },
      ],
    },
    {
      title: "requests held back, by class",
      description: "They are served in this order: emergency, paging, service, signalling, low.",
      unit: "locale",
      series: [{ name: "{{class}}", expression: sum(metrics.queueLength, { by: ["class"] }) }],
    },
    {
      title: "time held back, p95",
      description: "Of the requests that the shield passed on.",
      unit: "s",
      isPercentiles: true,
      series: [
        {
          name: "{{priority}} priority",
          expression: quantile(0.95, metrics.queueWait, { by: ["priority"] }),
        },
      ],
    },
    {
      title: "Overload Start",
      description: "1 while a scheme in the shield tells the eNodeBs to hold devices back.",
      unit: "none",
      max: 1,
      series: [{ name: "in force", tone: "warning", expression: max(metrics.overloaded) }],
    },
  ],
};

const behind: Section = {
  title: "Behind the shield: the MME",
  panels: [
    {
      title: "procedures under way",
      description: "The window is how many the shield allows. Urgent classes may go beyond it.",
      unit: "locale",
      series: [
        { name: "under way", style: "area", tone: "info", expression: sum(metrics.inFlight) },
        { name: "window", style: "limit", expression: sum(metrics.window) },
      ],
    },
    {
      title: "the MME's response time",
      description: "From a message to its answer. The shield sets the window to keep it short.",
      unit: "s",
      isPercentiles: true,
      series: [
        { name: "95th percentile", tone: "other", expression: quantile(0.95, metrics.response) },
        { name: "median", tone: "info", expression: quantile(0.5, metrics.response) },
      ],
    },
  ],
};

export const shield: DashboardLayout = {
  id: "shield",
  title: "stormbed: the shield",
  description: "What a shield holds back, and how the MME behind it fares.",
  needs: metrics.window,
  whenEmpty: "Nothing here: this needs a variant with a shield",
  sections: [before, behind],
};
