import { runtimeMetrics as runtime } from "../../kernel/runtime-metrics.js";
import { nodeMetrics } from "../../nodes/metrics.js";
import type { Chart, DashboardLayout, Section, Unit } from "./layout.js";
import { aggregate, orNone, perSecond, quantile, series, sum } from "./promql.js";

const where = 'node=~"$node"';
const byNode = { by: ["node"], where };
const byLink = { by: ["node", "peer"], where };

function perNode(title: string, description: string, unit: Unit, expression: string): Chart {
  return { title, description, unit, series: [{ name: "{{node}}", expression }] };
}

/** Draws only what is above zero, so that the sound links do not hide the one that is not. */
function faults(title: string, description: string, unit: Unit, expression: string): Chart {
  const named = `label_join(${expression}, "name", " ", "node", "peer")`;
  const inTimeShown = `max_over_time((${named})[$__range:$__interval] @ end()) > 0`;
  const shown = orNone(`(${named} and ${inTimeShown})`, "name");
  return { title, description, unit, series: [{ name: "{{name}}", expression: shown }] };
}

const processes: Section = {
  title: "Processes",
  panels: [
    perNode(
      "CPU",
      "The share of one core that the node uses. Near 100% it falls behind.",
      "percentunit",
      perSecond(runtime.cpu, byNode),
    ),
    perNode(
      "lag, 99th percentile",
      "How late the node's timers fire. Much lag means that the machine shapes the result.",
      "s",
      quantile(0.99, runtime.lag, byNode),
    ),
    perNode("memory", "The process's resident memory.", "bytes", sum(runtime.memory, byNode)),
    perNode("timers", "Timers that the node has running.", "locale", sum(runtime.timers, byNode)),
    perNode(
      "messages sent",
      "Messages that the node sends to all its peers.",
      "cps",
      perSecond(runtime.messagesSent, byNode),
    ),
  ],
};

const trouble: Section = {
  title: "Trouble: each line names a node, and on a link its peer",
  panels: [
    faults(
      "nodes that do not answer",
      "1 while Prometheus cannot read the node's metrics.",
      "locale",
      aggregate("min", `1 - ${series({ name: "up" }, byNode)}`, byNode),
    ),
    faults(
      "links that are down",
      "1 while the link does not work, as before a run begins.",
      "locale",
      aggregate("min", `1 - ${series(runtime.linkUp, byLink)}`, byLink),
    ),
    faults(
      "send queues",
      "Bytes that wait to be sent. They grow when a peer takes no data.",
      "bytes",
      sum(runtime.sendQueue, byLink),
    ),
    faults(
      "datagrams lost",
      "Datagrams that the peer sent but that never came.",
      "cps",
      perSecond(runtime.datagramsLost, byLink),
    ),
    faults(
      "send errors",
      "Sends that the socket refused or that a full send queue dropped.",
      "cps",
      perSecond(runtime.sendErrors, byLink),
    ),
    faults(
      "messages discarded",
      "Messages dropped unanswered as malformed, unexpected, forged or over a bound.",
      "cps",
      perSecond(nodeMetrics.discarded, byNode),
    ),
  ],
};

export const nodes: DashboardLayout = {
  id: "nodes",
  title: "stormbed: nodes",
  description: "What each node's process costs, and the state of its links.",
  needs: runtime.memory,
  filter: { label: "node", of: runtime.memory },
  sections: [processes, trouble],
};
