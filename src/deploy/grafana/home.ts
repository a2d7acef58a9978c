import { runtimeMetrics as runtime } from "../../kernel/runtime-metrics.js";
import {
  accessMetrics as access,
  cellMetrics as cell,
  groupMetrics as group,
  mmeMetrics as mme,
} from "../../nodes/metrics.js";
import type { DashboardLayout, Query, Section } from "./layout.js";
import { inRange, max, perSecond, quantile, series, sum } from "./promql.js";

const oneGroup = { by: ["group"], where: 'group=~"$group"' };
const byCell = { by: ["cell"] };

const capacity: Query = {
  expression: `${sum(mme.capacity)} > 0`,
  legend: "capacity",
  dashed: true,
};

function successShare(measure: typeof perSecond): string {
  const ended = [group.succeeded, group.failed, group.skipped].map((counter) =>
    measure(counter, oneGroup),
  );
  return `${measure(group.succeeded, oneGroup)} / (${ended.join(" + ")} > 0)`;
}

const outcome: Section = {
  title: "Outcome, over the time shown",
  lines: [
    [
      {
        title: "Dropped by the MME",
        description: "Requests that the MME dropped unanswered.",
        unit: "short",
        stat: true,
        queries: [{ expression: `round(${inRange(mme.dropped)})` }],
      },
      {
        title: "Requests that succeeded",
        description: "Of each device group's requests that ended, the share that succeeded.",
        unit: "percentunit",
        stat: true,
        queries: [{ expression: successShare(inRange), legend: "{{group}}" }],
      },
    ],
  ],
};

const load: Section = {
  title: "The storm",
  lines: [
    [
      {
        title: "Offered load against capacity",
        description: "Requests that fall due, whatever the network does with them.",
        unit: "reqps",
        queries: [{ expression: perSecond(group.requested), legend: "offered" }, capacity],
      },
      {
        title: "Load that reaches the MME",
        description: "Requests that get past the radio and its barring, retries included.",
        unit: "reqps",
        queries: [{ expression: perSecond(mme.received), legend: "received" }, capacity],
      },
    ],
  ],
};

const core: Section = {
  title: "The MME",
  lines: [
    [
      {
        title: "Queue",
        description: "Messages waiting at the busiest MME. At the limit, one more is dropped.",
        unit: "short",
        queries: [
          { expression: max(mme.queueLength), legend: "waiting" },
          { expression: `${max(mme.queueLimit)} < Inf`, legend: "limit", dashed: true },
        ],
      },
      {
        title: "Wait in the queue, 95th percentile",
        description: "From a request's arrival to its start of service.",
        unit: "s",
        queries: [{ expression: quantile(0.95, mme.queueWait) }],
      },
    ],
    [
      {
        title: "Served",
        description: "Requests that the MME works on.",
        unit: "reqps",
        queries: [{ expression: perSecond(mme.served) }],
      },
      {
        title: "Rejected",
        description: "Requests that a scheme answers with a reject at the MME.",
        unit: "reqps",
        queries: [{ expression: perSecond(mme.rejected) }],
      },
      {
        title: "Dropped",
        description: "Requests dropped unanswered, by a full queue or by a scheme.",
        unit: "reqps",
        queries: [{ expression: perSecond(mme.dropped) }],
      },
    ],
  ],
};

const devices: Section = {
  title: "The devices",
  lines: [
    [
      {
        title: "Success: $group",
        description: "Of the requests that end, the share that succeed. A time-out ends late.",
        unit: "percentunit",
        max: 1,
        repeat: "group",
        queries: [{ expression: successShare(perSecond) }],
      },
    ],
    [
      {
        title: "Latency, 95th percentile: $group",
        description: "From a request's due time to its success, barring and retries included.",
        unit: "s",
        repeat: "group",
        queries: [{ expression: quantile(0.95, group.latency, oneGroup) }],
      },
    ],
  ],
};

const radio: Section = {
  title: "The cells",
  lines: [
    [
      {
        title: "Barring",
        description: "The share of low-priority accesses that each cell bars.",
        unit: "percentunit",
        max: 1,
        queries: [{ expression: `1 - ${max(cell.admitted, byCell)}`, legend: "cell {{cell}}" }],
      },
      {
        title: "Devices waiting for access",
        description: "Devices that are barred or in random access, in each cell.",
        unit: "short",
        queries: [{ expression: sum(access.backlog, byCell), legend: "cell {{cell}}" }],
      },
      {
        title: "Collisions",
        description: "The share of each cell's preambles that another device chose too.",
        unit: "percentunit",
        queries: [
          {
            expression: `${perSecond(cell.collided, byCell)} / (${perSecond(cell.preambles, byCell)} > 0)`,
            legend: "cell {{cell}}",
          },
        ],
      },
    ],
  ],
};

const fidelity: Section = {
  title: "Fidelity: is the testbed keeping up?",
  lines: [
    [
      {
        title: "Lag of the slowest node, 99th percentile",
        description: "How late timers fire. Much lag means that the machine shapes the result.",
        unit: "s",
        queries: [
          { expression: `max by (variant) (${quantile(0.99, runtime.lag, { by: ["node"] })})` },
        ],
      },
      {
        title: "Lost datagrams and send errors",
        description: "Losses that the scenario did not ask for. Both should stay at zero.",
        unit: "cps",
        queries: [
          { expression: perSecond(runtime.datagramsLost), legend: "lost" },
          { expression: perSecond(runtime.sendErrors), legend: "errors", dashed: true },
        ],
      },
      {
        title: "Link ends down",
        description: "Each node counts its links that do not work.",
        unit: "short",
        queries: [{ expression: `sum by (variant) (1 - ${series(runtime.linkUp)})` }],
      },
    ],
  ],
};

export const home: DashboardLayout = {
  id: "home",
  title: "stormbed: the storm",
  description: "The same storm against each variant, from the offered load to the devices.",
  variables: [
    { label: "variant", from: runtime.memory.name },
    { label: "group", from: series(group.requested) },
  ],
  sections: [outcome, load, core, devices, radio, fidelity],
};
