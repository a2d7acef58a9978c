import { runtimeMetrics as runtime } from "../../kernel/runtime-metrics.js";
import {
  cellMetrics as cell,
  gatewayMetrics as gateway,
  groupMetrics as group,
  hssMetrics as hss,
  mmeMetrics as mme,
  shieldMetrics as shield,
} from "../../nodes/metrics.js";
import { aimdMetrics as aimd } from "../../schemes/aimd/metrics.js";
import type { DashboardLayout, Section, Tile, Tone } from "./layout.js";
import {
  aggregate,
  atStart,
  latest,
  max,
  perSecond,
  plus,
  quantile,
  quantileInAll,
  rate,
  series,
  sum,
  total,
} from "./promql.js";

const chosen = { where: 'group=~"$group"' };
const byGroup = { ...chosen, by: ["group"] };

/** As the result's `onTimeRate`, so a request that still waits has not succeeded. */
function onTimeShare(): string {
  const onTime = `${total(group.succeeded, byGroup)} - ${total(group.late, byGroup)}`;
  const due = `(${total(group.requested, byGroup)} > 0)`;
  // Requests that were already waiting may succeed in the time shown, so they count as well.
  return `(${onTime}) / (${due} + ${atStart(group.pending, byGroup)} or ${due})`;
}

function ifAny(name: string, tone: Tone, count: string): Tile {
  return { name, tone, expression: `round(${count}) > 0` };
}

/** At the worst node. It reads one bucket, which costs far less than a percentile. */
function lateTimerShare(): string {
  const byNode = { by: ["node"] };
  const prompt = total({ name: `${runtime.lag.name}_bucket` }, { ...byNode, where: 'le="0.05"' });
  const all = total({ name: `${runtime.lag.name}_count` }, byNode);
  return aggregate("max", `1 - ${prompt} / (${all} > 0)`);
}

const outcome: Section = {
  title: "The result, over the time shown",
  panels: [
    {
      title: "requests that succeeded on time",
      description: "Of each device group's requests. One that still waits has not succeeded yet.",
      unit: "percentunit",
      grades: { warningFrom: 0.75, goodFrom: 0.99 },
      tiles: [{ name: "{{group}}", expression: onTimeShare() }],
    },
    {
      title: "what went wrong",
      description:
        'Requests. More tiles appear if needed; "testbed lag" is the share of timers 50 ms late.',
      unit: "locale",
      tiles: [
        {
          name: "MME drops",
          tone: "bad",
          expression: `round(${plus([total(mme.dropped), latest(mme.overdue)])})`,
        },
        ifAny("MME rejects", "warning", total(mme.rejected)),
        ifAny("shield refusals", "warning", plus([total(shield.rejected), total(shield.dropped)])),
        ifAny("HSS time-outs", "bad", total(hss.timedOut)),
        ifAny("gateway time-outs", "bad", total(gateway.timedOut)),
        { name: "failed", tone: "bad", expression: `round(${total(group.failed, chosen)})` },
        ifAny("skipped", "bad", total(group.skipped, chosen)),
        ifAny("late", "warning", total(group.late, chosen)),
        { name: "still waiting", expression: latest(group.pending, chosen) },
        {
          name: "testbed lag",
          unit: "percentunit",
          tone: "warning",
          toneFrom: 0,
          expression: `${lateTimerShare()} >= 0.05`,
        },
      ],
    },
  ],
};

/** `mme.capacity` is in units of work, of which a request may take several. */
const requestsAtFullLoad = `${perSecond(mme.served)} / (${aggregate("avg", rate(mme.busy))} > 0)`;

/** Several nodes may each see a part of an external MME's queue. */
const longestQueue = aggregate(
  "max",
  `${series(mme.queueLength, { where: 'mme=""' })} or ${sum(mme.queueLength, { where: 'mme!=""', by: ["mme"] })}`,
);

const core: Section = {
  title: "The storm at the MME",
  panels: [
    {
      title: "load on the MME",
      description:
        "The areas add up to what reaches the MME. Capacity falls when requests cost more work.",
      unit: "reqps",
      isTall: true,
      series: [
        { name: "served", style: "area", tone: "good", expression: perSecond(mme.served) },
        { name: "rejected", style: "area", tone: "warning", expression: perSecond(mme.rejected) },
        { name: "dropped", style: "area", tone: "bad", expression: perSecond(mme.dropped) },
        { name: "devices ask for", tone: "info", expression: perSecond(group.requested) },
        { name: "capacity", style: "limit", expression: requestsAtFullLoad },
      ],
    },
    {
      title: "the MME's queue",
      description: "At the busiest MME. For an external one, the requests with no answer yet.",
      unit: "locale",
      series: [
        { name: "waiting", style: "area", tone: "info", expression: longestQueue },
        { name: "limit", style: "limit", expression: `${max(mme.queueLimit)} > 0` },
      ],
    },
    {
      title: "wait in each queue, p95",
      description: "Until service begins. For an external MME, until its first answer.",
      unit: "s",
      isPercentiles: true,
      series: [
        { name: "MME", tone: "info", expression: quantile(0.95, mme.queueWait) },
        { name: "shield", tone: "other", expression: quantile(0.95, shield.queueWait) },
        { name: "HSS", tone: "warning", expression: quantile(0.95, hss.queueWait) },
        { name: "gateway", tone: "plain", expression: quantile(0.95, gateway.queueWait) },
      ],
    },
  ],
};

const devices: Section = {
  title: "The devices",
  panels: [
    {
      title: "how requests end",
      description: "Counted when they end, so a time-out shows some seconds after the storm.",
      unit: "reqps",
      series: [
        {
          name: "succeeded on time",
          style: "area",
          tone: "good",
          expression: `${perSecond(group.succeeded, chosen)} - ${perSecond(group.late, chosen)}`,
        },
        { name: "late", style: "area", tone: "warning", expression: perSecond(group.late, chosen) },
        {
          name: "failed or skipped",
          style: "area",
          tone: "bad",
          expression: `${perSecond(group.failed, chosen)} + ${perSecond(group.skipped, chosen)}`,
        },
      ],
    },
    {
      title: "requests that wait",
      description: "Requests that are under way, barred, or waiting for an answer or a retry.",
      unit: "locale",
      series: [{ name: "{{group}}", expression: sum(group.pending, byGroup) }],
    },
    {
      title: "time to success, p95",
      description: "From a request's due time, with barring and retries. Failures are not in it.",
      unit: "s",
      isPercentiles: true,
      series: [{ name: "{{group}}", expression: quantile(0.95, group.latency, byGroup) }],
    },
    {
      title: "time to success, p95 in all",
      description: "Of the successes in the time shown, 95% took no longer than this.",
      unit: "s",
      tiles: [{ name: "{{group}}", expression: quantileInAll(0.95, group.latency, byGroup) }],
    },
  ],
};

const PASSING_SHARE_MIN = 0.0001;

const radio: Section = {
  title: "The cells",
  panels: [
    {
      title: "share that barring lets pass",
      description:
        "Of low-priority accesses. The axis is logarithmic, and its bottom is 0.01% or less.",
      unit: "percentunit",
      logFrom: PASSING_SHARE_MIN,
      max: 1,
      series: [
        {
          name: "mean of the cells",
          tone: "info",
          expression: `clamp_min(${aggregate("avg", series(cell.admitted))}, ${PASSING_SHARE_MIN})`,
        },
      ],
    },
    {
      title: "RRC connections",
      description: "In all cells. With aimd, the allowance is what low-priority devices may have.",
      unit: "reqps",
      series: [
        {
          name: "let in",
          style: "area",
          tone: "good",
          expression: `${perSecond(cell.connectionRequests)} - ${perSecond(cell.connectionRejects)}`,
        },
        {
          name: "rejected",
          style: "area",
          tone: "warning",
          expression: perSecond(cell.connectionRejects),
        },
        { name: "AIMD's allowance", style: "limit", expression: sum(aimd.allowance) },
      ],
    },
    {
      title: "random access preambles",
      description: "In all cells. A preamble collides when another device chooses the same one.",
      unit: "suffix:/s",
      series: [
        {
          name: "alone",
          style: "area",
          tone: "good",
          expression: `${perSecond(cell.preambles)} - ${perSecond(cell.collided)}`,
        },
        { name: "collided", style: "area", tone: "bad", expression: perSecond(cell.collided) },
      ],
    },
  ],
};

const fidelity: Section = {
  title: "Did the testbed keep up?",
  panels: [
    {
      title: "the testbed's own faults",
      description: "Much lag or any loss may shape the result. The nodes dashboard says where.",
      unit: "locale",
      tiles: [
        {
          name: "worst lag, p99",
          unit: "s",
          tone: "warning",
          toneFrom: 0.05,
          expression: aggregate("max", quantileInAll(0.99, runtime.lag, { by: ["node"] })),
        },
        {
          name: "datagrams lost",
          tone: "warning",
          expression: `round(${total(runtime.datagramsLost)})`,
        },
        { name: "send errors", tone: "warning", expression: `round(${total(runtime.sendErrors)})` },
      ],
    },
  ],
};

export const home: DashboardLayout = {
  id: "home",
  title: "stormbed: the storm",
  description: "The same storm against each variant, side by side.",
  needs: group.requested,
  filter: { label: "group", of: group.requested },
  sections: [outcome, core, devices, radio, fidelity],
};
