import { backEndMetrics } from "../../nodes/metrics.js";
import type { BackEndName } from "../../nodes/settings.js";
import type { DashboardLayout, Panel } from "./layout.js";
import { max, perSecond, quantile, sum, total } from "./promql.js";

function panelsOf(name: BackEndName, words: string): Panel[] {
  const metrics = backEndMetrics[name];
  const count = (counter: { name: string }): string => `round(${total(counter)})`;
  return [
    {
      title: `requests to ${words} in all`,
      description: "Wasted requests were served, but when no procedure waited for them any more.",
      unit: "locale",
      tiles: [
        { name: "served", expression: count(metrics.served) },
        { name: "wasted", tone: "warning", expression: count(metrics.wasted) },
        { name: "dropped", tone: "bad", expression: count(metrics.dropped) },
        { name: "timed out", tone: "bad", expression: count(metrics.timedOut) },
      ],
    },
    {
      title: `load on ${words}`,
      description: "Where green gives way to orange, it is fully busy with answers nobody wants.",
      unit: "reqps",
      isTall: true,
      series: [
        {
          name: "in time",
          style: "area",
          tone: "good",
          // Two nodes count these, and are not scraped in the same instant.
          expression: `clamp_min(${perSecond(metrics.served)} - ${perSecond(metrics.wasted)}, 0)`,
        },
        { name: "wasted", style: "area", tone: "warning", expression: perSecond(metrics.wasted) },
        { name: "dropped", style: "area", tone: "bad", expression: perSecond(metrics.dropped) },
        { name: "received", tone: "info", expression: perSecond(metrics.received) },
        { name: "capacity", style: "limit", expression: `${sum(metrics.capacity)} > 0` },
      ],
    },
    {
      title: `the queue of ${words}`,
      description: "Requests that wait. At the limit, one more is dropped.",
      unit: "locale",
      series: [
        { name: "waiting", style: "area", tone: "info", expression: sum(metrics.queueLength) },
        { name: "limit", style: "limit", expression: `${max(metrics.queueLimit)} > 0` },
      ],
    },
    {
      title: `wait at ${words}, p95`,
      description: "Until service begins, also for requests that the MME has given up.",
      unit: "s",
      isPercentiles: true,
      series: [{ name: "wait", tone: "info", expression: quantile(0.95, metrics.queueWait) }],
    },
    {
      title: "requests that MMEs gave up",
      description: "No answer came within the time that an MME waits.",
      unit: "reqps",
      series: [
        { name: "timed out", style: "area", tone: "bad", expression: perSecond(metrics.timedOut) },
      ],
    },
  ];
}

function dashboardOf(name: BackEndName, words: string, work: string): DashboardLayout {
  return {
    id: name,
    title: `stormbed: ${words}`,
    description: `How ${words} behind the MMEs copes with their requests.`,
    needs: backEndMetrics[name].received,
    whenEmpty: `Nothing here: this needs a variant with the key ${name}`,
    sections: [{ title: `Behind the MME: ${words}, which ${work}`, panels: panelsOf(name, words) }],
  };
}

export const hss = dashboardOf("hss", "the HSS", "gives the keys to authenticate a device");
export const gateway = dashboardOf("gateway", "the gateway", "sets up a device's sessions");
